"""index.html: the sign-off criteria, the failures by cause, and the results by test point."""

from dataclasses import dataclass
from datetime import UTC, datetime

from tb.plan import Point
from tcon_flow.coverage.counts import KINDS
from tcon_flow.coverage.merged import MOST_WAIVED_LINES, Coverage
from tcon_flow.coverage.tally import Tally, percent
from tcon_flow.regress.evidence import Criterion
from tcon_flow.regress.jobs import Result
from tcon_flow.regress.outcome import Outcome
from tcon_flow.report.pages import render

_EXPECTED_EVIDENCE = {"Mutation testing": "mutate", "Proofs": "prove"}
_NOT_BUILT = "does not apply"


@dataclass(frozen=True)
class _Test:
    """All the variants and seeds of one test."""

    name: str
    results: list[Result]
    applies: bool = True

    @property
    def passed(self) -> int:
        return sum(not result.failure for result in self.results)

    @property
    def state(self) -> str:
        if self.results:
            return _state(self.passed == len(self.results))
        return "not run" if self.applies else _NOT_BUILT

    @property
    def seconds(self) -> float:
        return sum(result.seconds for result in self.results)

    @property
    def simulators(self) -> list[str]:
        return sorted({result.job.simulator for result in self.results})


@dataclass(frozen=True)
class _PointRow:
    point: Point
    tests: list[_Test]
    covers: list[str]
    bins: Tally

    @property
    def state(self) -> str:
        states = {test.state for test in self.tests}
        if "failed" in states:
            return "failed"
        if _NOT_BUILT in states and "passed" not in states:
            return _NOT_BUILT
        return "passed" if "passed" in states and not self.bins.missed else "open"


def index_page(outcome: Outcome, evidence: list[Criterion]) -> str:
    excused = {name.partition("[")[0] for name in outcome.not_applicable}
    tests = {name: _Test(name, [], name not in excused) for name in sorted(outcome.known_tests)}
    for result in outcome.results:
        tests.setdefault(result.job.test, _Test(result.job.test, [])).results.append(result)
    sections = [
        (section, [_point_row(point, tests, outcome.coverage) for point in section.points])
        for section in outcome.plan
    ]
    for _, rows in sections:
        rows.sort(key=lambda row: row.state == _NOT_BUILT)
    sections.sort(key=lambda section: _relevance(section[1]))
    points = [row for _, rows in sections for row in rows]
    checklist = [*_test_criteria(outcome, points), _skips_criterion(outcome)]
    checklist += [*_coverage_criteria(outcome.coverage), *evidence]
    checklist += [
        Criterion(title, "not run", f"run `tcon {command}` into a folder beside this one", "")
        for title, command in _EXPECTED_EVIDENCE.items()
        if title not in {row.title for row in evidence}
    ]
    ran = [test for test in tests.values() if test.results]
    return render(
        "verification/regress.html",
        outcome=outcome,
        checklist=checklist,
        sections=sections,
        tests=sorted(ran, key=lambda test: (test.state != "failed", -test.seconds)),
        kinds=KINDS,
        goals=outcome.coverage.goals if outcome.coverage else {},
        ended=f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC",
    )


def _relevance(rows: list[_PointRow]) -> tuple[bool, bool]:
    """Sections with a failure come first, and those for blocks that the build lacks come last."""
    is_foreign = 2 * sum(row.state == _NOT_BUILT for row in rows) > len(rows)
    return all(row.state != "failed" for row in rows), is_foreign


def _state(is_met: bool) -> str:
    return "passed" if is_met else "failed"


def _point_row(point: Point, tests: dict[str, _Test], coverage: Coverage | None) -> _PointRow:
    own = [test for name, test in tests.items() if point.holds(name)]
    if coverage is None:
        return _PointRow(point, own, list(point.covers), Tally())
    covers = point.cover_points(coverage.bins)
    return _PointRow(point, own, covers, sum(map(coverage.point_tally, covers), Tally()))


def _test_criteria(outcome: Outcome, points: list[_PointRow]) -> list[Criterion]:
    jobs, failed = len(outcome.results), len(outcome.failures)
    figure = f"{jobs - failed:,} of {jobs:,} jobs passed"
    figure += f"; {len(outcome.unfinished):,} more have no result" * bool(outcome.unfinished)
    is_met = jobs > 0 and not (failed or outcome.unfinished)
    link = "#failures" if failed else "#tests"
    tests = Criterion("Tests", _state(is_met), figure, "all", link)
    if not points:
        return [tests, Criterion("Test plan", "not run", "run a whole suite, without -k", "all")]
    states = [row.state for row in points if row.state != _NOT_BUILT] or ["open"]
    state = "failed" if outcome.faults or "failed" in states else min(states)
    figure = f"{states.count('passed')} of {len(states)} points passed"
    if others := len(points) - len(states):
        figure += f"; {others} do not apply"
    figure += f"; {len(outcome.faults)} problems, below" * bool(outcome.faults)
    return [tests, Criterion("Test plan", state, figure, "all", "#plan")]


def _skips_criterion(outcome: Outcome) -> Criterion:
    state = _state(not outcome.mostly_skipped()) if outcome.is_whole_suite else "not run"
    figure = f"{outcome.skipped().total():,} skipped, {outcome.performed().total():,} performed"
    return Criterion("Skipped checks", state, figure, "none skipped more than compared", "#skipped")


def _coverage_criteria(coverage: Coverage | None) -> list[Criterion]:
    if coverage is None:
        return [Criterion("Coverage", "not run", "add --coverage", "")]
    rows, tallies, unmeasured = [], coverage.tallies(), coverage.code.unmeasured()
    for kind, goal in coverage.goals.items():
        tally = tallies[kind]
        figure = f"{tally.percent:g}% of {tally.total - tally.waived:,}"
        figure += f"; {tally.unwaived_percent:g}% without waivers" * bool(tally.waived)
        is_met = tally.percent >= goal
        if kind in KINDS and unmeasured:
            figure, is_met = f"{figure}; {len(unmeasured)} modules in no run", False
        link = "#code" if kind in KINDS else "#functional"
        title = f"{kind.capitalize()} coverage"
        rows.append(Criterion(title, _state(is_met), figure, f"{goal}%", link))
    lines = tallies["line"]
    share = percent(lines.waived, lines.total)
    figure, limit = f"{lines.waived} of {lines.total:,} ({share:g}%)", f"under {MOST_WAIVED_LINES}%"
    waived = Criterion("Waived lines", _state(share < MOST_WAIVED_LINES), figure, limit, "#waivers")
    return [*rows, waived]
