"""Steps that verify hand-offs at full size, as their recipients would."""

import json
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from tcon_flow.handoff.folder import write_handoff
from tcon_flow.signoff.outcome import Outcome, Request
from tcon_flow.signoff.steps import runs
from tcon_flow.signoff.targets import SHIPPED_BUILDS
from tcon_spec.profiles import DEFAULT_PROFILE

_FEWEST_JOBS = 100
# Chosen at random. To keep the score unbiased, write no test with this seed's mutants in view.
_MUTANT_SEED = 1122560150


def builds(request: Request) -> Outcome:
    """Each profile's hand-off at 1080p, and a mixed one, passes the ci suite with its coverage"""
    faults: list[str] = []
    rows: list[dict[str, Any]] = []
    for name, design in SHIPPED_BUILDS.items():
        out = request.out / name
        with tempfile.TemporaryDirectory() as scratch:
            write_handoff(design, Path(scratch))
            run = runs.regress(replace(request, out=out), "--rtl", f"{scratch}/rtl", "--coverage")
        faults += [f"{name}: {fault}" for fault in run.faults]
        if not run.faults:
            rows.append({"Build": name, **_figures(out)})
    faults += [
        f"{row['Build']}: only {row['Jobs']} jobs apply"
        for row in rows
        if row["Jobs"] < _FEWEST_JOBS
    ]
    return Outcome(f"{len(rows)} of {len(SHIPPED_BUILDS)} regressions pass", faults, rows)


def _figures(out: Path) -> dict[str, Any]:
    summary = json.loads((out / "summary.json").read_text())
    covered = summary["coverage_without_waivers"]
    kinds = "line", "branch", "toggle", "functional"
    return {
        "Jobs": summary["passed"],
        **{kind.capitalize(): f"{covered[kind]:g}%" for kind in kinds},
        "CPU minutes": f"{sum(job['cpu_seconds'] for job in summary['jobs']) / 60:.1f}",
    }


def build_faults(request: Request) -> Outcome:
    """Mutation testing of the default hand-off, at 1080p on two links"""
    with tempfile.TemporaryDirectory() as scratch:
        write_handoff(SHIPPED_BUILDS[DEFAULT_PROFILE], Path(scratch))
        return runs.run_mutants(request, "--rtl", f"{scratch}/rtl", "--seed", str(_MUTANT_SEED))
