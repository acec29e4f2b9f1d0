"""The regression as JUnit XML: a suite for each test file, a case for each job."""

from collections.abc import Iterator
from dataclasses import replace

from tcon_flow.files.junit import JUnitCase, to_junit
from tcon_flow.regress.outcome import Outcome


def junit_xml(outcome: Outcome) -> str:
    return to_junit(_cases(outcome), name="tcon regress", time=f"{outcome.seconds:.3f}")


def _cases(outcome: Outcome) -> Iterator[JUnitCase]:
    for result in outcome.results:
        job = result.job
        file, _, test = job.name.partition(".")
        name = f"{test} (seed {job.seed}, {job.simulator})"
        case = JUnitCase(file, name, {"time": f"{result.seconds:.3f}"})
        if result.failure:
            kind = "error" if result.tool_failed else "failure"
            details = f"{result.failure}\n\nReplay: {outcome.replay.command(result)}"
            case = replace(case, outcome=kind, message=result.headline, details=details)
        yield case
    # So that a reader of this file alone cannot take a failed regression for a passed one.
    for problem in outcome.problems():
        yield JUnitCase("regression", problem, {"time": "0"}, "failure", problem)
