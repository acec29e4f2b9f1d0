"""A run as JUnit XML: a test case for each check."""

from dataclasses import replace

from tcon_flow.files.junit import JUnitCase, to_junit
from tcon_flow.results.result import Check, RunResult


def junit_xml(result: RunResult) -> str:
    return to_junit(_case(result, check) for check in result.checks)


def _case(result: RunResult, check: Check) -> JUnitCase:
    case = JUnitCase(f"tcon.{result.simulator}", check.name, {"assertions": str(check.comparisons)})
    if check.mismatches:
        lines = [*map(str, check.first), f"{check.mismatches:,} in all"]
        lines += [f"Replay: {result.replay}"] * bool(result.replay)
        return replace(case, outcome="failure", message=lines[0], details="\n".join(lines))
    if not check.comparisons:
        return replace(case, outcome="skipped", message="the run stopped before it")
    return case
