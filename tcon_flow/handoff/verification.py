"""Runs the regression on the Verilog of a hand-off, for a report that goes into the folder."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tcon_flow.regress.record import RECORD_FILE
from tcon_flow.simulators.tools import ending, python_path
from tcon_spec.errors import TconError, ToolError

REPORT, SUMMARY = "verification/index.html", "verification/summary.json"
_OPTIONS: tuple[str, ...] = ("--coverage",)


class RegressionFailed(TconError):
    """The failed report is kept in a temporary folder."""


@dataclass(frozen=True)
class Verification:
    files: dict[str, bytes]  # by their names in the hand-off
    summary: dict[str, Any]

    @property
    def for_manifest(self) -> dict[str, Any]:
        kept = {key: self.summary[key] for key in ("verdict", "suite", "seed", "passed")}
        return {"report": REPORT, "summary": SUMMARY, **kept, "rtl": self.summary["rtl"]["files"]}


def verify_rtl(rtl: Path, modules: Mapping[str, bytes]) -> Verification:
    """Raises unless the regression passed on exactly the bytes of `modules`."""
    scratch = Path(tempfile.mkdtemp(prefix="tcon-verify-"))
    keeps_report = False
    try:
        verification = _regressed(rtl, scratch)
    except RegressionFailed:
        keeps_report = True
        raise
    finally:
        if not keeps_report:
            shutil.rmtree(scratch, ignore_errors=True)
    sums = {name: hashlib.sha256(data).hexdigest() for name, data in modules.items()}
    if verification.summary["rtl"]["files"] != sums:
        raise TconError("the regression ran on other Verilog than this, so nothing was written")
    return verification


def _regressed(rtl: Path, scratch: Path) -> Verification:
    report = scratch / REPORT
    status = _run_regress(rtl, report.parent)
    if status not in (0, TconError.exit_status) or not (scratch / SUMMARY).exists():
        raise ToolError(f"the regression {ending(status)} with no verdict, so nothing was written")
    summary = json.loads((scratch / SUMMARY).read_bytes())
    if status or summary["verdict"] != "passed":
        raise RegressionFailed(f"the regression failed, so nothing was written; see {report}")
    paths = (path for path in sorted(report.parent.rglob("[!.]*")) if path.is_file())
    paths = (path for path in paths if path.name != RECORD_FILE)  # it names this machine's folders
    return Verification({str(p.relative_to(scratch)): p.read_bytes() for p in paths}, summary)


def _run_regress(rtl: Path, out: Path) -> int:
    """It prints its own progress."""
    command = [sys.executable, "-P", "-m", "tcon_flow", "regress", "--rtl", str(rtl), *_OPTIONS]
    environment = {**os.environ, "PYTHONPATH": python_path()}
    with subprocess.Popen([*command, "--out", str(out)], env=environment) as process:
        try:
            return process.wait()
        except BaseException:
            process.terminate()  # not killed, so that it ends its own jobs
            process.wait()
            raise
