"""All the coverage of one regression, and whether it is closed."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tb.catalog import FULL
from tcon_flow.coverage.code import CodeCoverage
from tcon_flow.coverage.counts import KINDS
from tcon_flow.coverage.tally import Tally, percent
from tcon_flow.coverage.unreached import Unreached, unreached
from tcon_flow.coverage.waivers import read_waivers
from tcon_flow.simulators.sources import files_under
from tcon_spec.design import Design

_SHARED_GOALS = {"functional": 100, "line": 100, "branch": 100, "toggle": 95}
# Another build ties some inputs off, and has counters wider than any short test can fill.
_OWN_BUILD_GOALS = {"line": 99, "toggle": 90}
MOST_WAIVED_LINES = 2  # percent


def functional_bins() -> dict[str, dict[str, int]]:
    from tb.coverage import hits  # slow to import, and most runs need none of it

    return hits()


class Coverage:
    def __init__(
        self,
        code: CodeCoverage,
        bins: Mapping[str, Mapping[str, int]],
        build: Design | None = None,
    ) -> None:
        """`build` is a user's own. Without one, every design's tests add to the bins."""
        self.code, self._build = code, build
        self.goals = _SHARED_GOALS if build in (None, FULL) else _OWN_BUILD_GOALS
        self.bins = {point: Counter(dict.fromkeys(labels, 0)) for point, labels in bins.items()}

    @classmethod
    def of(cls, rtl: Path, build: Design | None = None) -> "Coverage":
        """Empty coverage of `tcon_top` and all below it."""
        from tb.coverage import bins_for

        code = CodeCoverage(files_under(rtl, "tcon_top"), read_waivers())
        return cls(code, bins_for(build) if build else functional_bins(), build)

    def add_functional(self, hits: Mapping[str, Mapping[str, int]]) -> None:
        for point, counts in hits.items():
            # Every job lists every bin, also those that this build cannot reach.
            if seen := {label: count for label, count in counts.items() if count}:
                self.bins.setdefault(point, Counter()).update(seen)

    def bins_out_of_reach(self) -> dict[str, dict[str, str]]:
        """By point, each bin that is in no figure, with what it needs of a build."""
        from tb.coverage import bins_out_of_reach

        return bins_out_of_reach(self._build) if self._build else {}

    def point_tally(self, point: str) -> Tally:
        return Tally.of("hit" if count else "missed" for count in self.bins[point].values())

    def tallies(self) -> dict[str, Tally]:
        functional = sum(map(self.point_tally, self.bins), Tally())
        return {"functional": functional, **{kind: self.code.tally(kind) for kind in KINDS}}

    def shortfalls(self) -> list[str]:
        """Why coverage is not closed; empty if it is."""
        tallies = self.tallies()
        reasons = [
            f"{kind} coverage is {tally.percent:g}%, and the goal is {self.goals[kind]}%"
            for kind, tally in tallies.items()
            if tally.percent < self.goals.get(kind, 0)
        ]
        waived = percent(tallies["line"].waived, tallies["line"].total)
        if waived >= MOST_WAIVED_LINES:
            reasons.append(f"{waived:g}% of lines are waived; keep it under {MOST_WAIVED_LINES}%")
        if unmeasured := self.code.unmeasured():
            reasons.append(f"{len(unmeasured)} modules were in no run, and are in no figure")
        return reasons

    def unreached(self) -> list[Unreached]:
        return unreached(self.code, self._build or FULL)

    def summary(self) -> dict[str, Any]:
        tallies = self.tallies()
        missed = {name: [b for b, n in bins.items() if not n] for name, bins in self.bins.items()}
        return {
            "coverage": {kind: tally.percent for kind, tally in tallies.items()},
            "coverage_without_waivers": {kind: t.unwaived_percent for kind, t in tallies.items()},
            "coverage_counts": {kind: vars(tally) for kind, tally in tallies.items()},
            "coverage_shortfalls": self.shortfalls(),
            "missed_bins": {name: labels for name, labels in missed.items() if labels},
            "bins_out_of_reach": self.bins_out_of_reach(),
            "unmeasured_modules": self.code.unmeasured(),
            "unreached": [asdict(each) for each in self.unreached()],
        }
