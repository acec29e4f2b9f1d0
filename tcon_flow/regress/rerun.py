"""`--rerun-failed`: repeats the last run's failed and unfinished jobs, and keeps its passes."""

import json
from dataclasses import dataclass, replace
from pathlib import Path

from tb.catalog import TESTS
from tcon_flow.regress.jobs import Job, JobKey
from tcon_flow.regress.outcome import Outcome
from tcon_flow.regress.record import RECORD_FILE, Record, read_record
from tcon_flow.regress.selection import Selection
from tcon_spec.errors import InputError

# What chooses the jobs, and so comes from the last run.
_OPTIONS = {"names": "-k"} | {
    name: f"--{name.replace('_', '-')}"
    for name in ("suite", "seed", "seeds", "simulator", "coverage", "skip_slow", "shard")
}


@dataclass
class Rerun:
    selection: Selection
    tests: str
    wanted: set[JobKey]
    record: Record | None  # release 1 wrote none

    @classmethod
    def of(cls, out: Path, given: Selection, tests: str) -> "Rerun":
        if not (out / RECORD_FILE).exists():
            stored, failed = _from_summary(out, given)
            return cls(_combined(stored, given), tests, failed, None)
        record = read_record(out)
        last = record.outcome
        if tests not in (TESTS, last.tests):
            raise InputError("--rerun-failed: the last run had other --tests; leave that out")
        wanted = {result.job.key for result in last.failures} | last.unfinished
        return cls(_combined(last.selection, given), last.tests, wanted, record)

    def carry_over(self, outcome: Outcome, jobs: list[Job]) -> list[Job]:
        """Returns the jobs to run. A pass on other Verilog or other checks says nothing now."""
        last = self.record and self.record.outcome
        tested = outcome.sources, outcome.checksums
        if self.record and last and (last.sources, last.checksums) == tested:
            for result in last.results:
                if not result.failure:
                    outcome.keep(result)
            if outcome.coverage:
                self.record.add_coverage_to(outcome.coverage)
            if last.plan and not outcome.plan:
                outcome.plan, outcome.known_tests = last.plan, last.known_tests
                outcome.faults = list(dict.fromkeys(outcome.faults + last.faults))
            return [job for job in jobs if job.key in outcome.unfinished]
        jobs = [job for job in jobs if job.key in self.wanted]
        if not jobs:
            raise InputError(
                "--rerun-failed: none of these tests failed in the last run, which was of other "
                "Verilog or tests; run without it"
            )
        names = tuple(sorted({job.name for job in jobs}))
        outcome.selection = replace(outcome.selection, names=names, shard=None)
        outcome.planned, outcome.called_for = {job.key for job in jobs}, frozenset()
        print("The Verilog or the tests have changed, so the last run's passes are dropped.")
        return jobs


def _combined(stored: Selection, given: Selection) -> Selection:
    for name, option in _OPTIONS.items():
        if getattr(given, name) not in (getattr(Selection, name), getattr(stored, name)):
            raise InputError(f"--rerun-failed: the last run had another {option}; leave it out")
    return replace(
        given,
        **{name: getattr(stored, name) for name in _OPTIONS},
        target=given.target or stored.target,
        seconds=given.seconds or stored.seconds,
        build_args=given.build_args or stored.build_args,
        sim_args=given.sim_args or stored.sim_args,
    )


def _from_summary(out: Path, given: Selection) -> tuple[Selection, set[JobKey]]:
    try:
        summary = json.loads((out / "summary.json").read_bytes())
        if "build" in summary and not given.target:
            raise InputError("--rerun-failed: give the --rtl or the settings of the last run too")
        chosen = {name: summary[name] for name in ("suite", "seed", "seeds")}
        failed = {(job["name"], job["seed"]) for job in summary["jobs"] if not job["passed"]}
        return replace(given, names=tuple(summary["names"]), **chosen), failed
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"--rerun-failed: {out} holds no regression; give its --out") from None
