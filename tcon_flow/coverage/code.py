"""Line, branch and toggle coverage of one folder of Verilog, merged over runs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from tb.verilog_reader.text import Constants, on_one_line, statements
from tcon_flow.coverage.counts import KINDS, Layout, ModuleCounts, Point, RunCounts
from tcon_flow.coverage.tally import Tally
from tcon_flow.coverage.waivers import Waiver
from tcon_flow.files.cache import digest

_WORST_FIRST = ("missed", "waived", "hit")


class Line(NamedTuple):
    """A line of source, annotated. A line with no statement has no count and no state."""

    number: int
    text: str
    hits: int | None
    state: str
    gaps: list[tuple[str, str]]  # the label and state of each of its points that was not hit


class ModuleCoverage:
    def __init__(self, source: Path, waivers: Sequence[Waiver]) -> None:
        self.name = source.stem
        self.hits: Counter[Point] = Counter()
        self.measured = False
        self._digest = digest([source])
        self._text = source.read_text().splitlines()
        self._waivers = waivers

    def add(self, counts: ModuleCounts) -> None:
        """Counts from another build are taken only if its module is the same, byte for byte."""
        if counts.text_digest == self._digest:
            self.measured = True
            for point, count in counts.hits.items():
                self.hits[point] += count

    def texts_of(self, point: Point) -> tuple[str, str]:
        """Its whole statement as it is written, and with its numbers as literals."""
        return self._statements[point.line - 1]

    @cached_property
    def _statements(self) -> list[tuple[str, str]]:
        text, by_line = "\n".join(self._text), []
        constants = Constants(text)
        for start, end in statements(text):
            written = on_one_line(text[start:end])
            lines = text.count("\n", start, end) + 1
            by_line += [(written, constants.spelled_out(written))] * lines
        return by_line

    def matching_waiver(self, point: Point, waivers: Sequence[Waiver]) -> Waiver | None:
        texts = self.texts_of(point)
        fitting = (w for w in waivers for text in texts if w.matches(self.name, point, text))
        return next(fitting, None)

    def waiver_of(self, point: Point) -> Waiver | None:
        """A point that was hit is reachable, so no waiver applies to it."""
        return None if self.hits[point] else self.matching_waiver(point, self._waivers)

    def state(self, point: Point) -> str:
        return "hit" if self.hits[point] else "waived" if self.waiver_of(point) else "missed"

    def lines(self) -> Iterator[Line]:
        """A line counts as hit only if every block on it was."""
        blocks: dict[int, list[Point]] = {}
        gaps: dict[int, list[tuple[str, str]]] = {}
        for point in sorted(self.hits):
            for number in point.span if point.kind != "toggle" else ():
                blocks.setdefault(number, []).append(point)
            if not self.hits[point]:
                gaps.setdefault(point.line, []).append((point.label, self.state(point)))
        for number, text in enumerate(self._text, 1):
            points = blocks.get(number, [])
            hits = min((self.hits[point] for point in points), default=None)
            state = min(map(self.state, points), key=_WORST_FIRST.index, default="")
            yield Line(number, text, hits, state, gaps.get(number, []))

    def tally(self, kind: str) -> Tally:
        if kind == "line":
            return Tally.of(line.state for line in self.lines() if line.state)
        return Tally.of(self.state(point) for point in self.hits if point.kind == kind)

    def lcov(self, path: str) -> str:
        """One lcov record, without waivers."""
        records = [f"SF:{path}"]
        records += [f"DA:{line.number},{line.hits}" for line in self.lines() if line.state]
        branches = sorted(point for point in self.hits if point.kind == "branch")
        records += [f"BRDA:{p.line},0,{index},{self.hits[p]}" for index, p in enumerate(branches)]
        for prefix, tally in (("L", self.tally("line")), ("BR", self.tally("branch"))):
            records += [f"{prefix}F:{tally.total}", f"{prefix}H:{tally.hit}"]
        return "\n".join([*records, "end_of_record\n"])


class CodeCoverage:
    def __init__(self, sources: Sequence[Path], waivers: Sequence[Waiver]) -> None:
        self.sources = sources
        self.waivers = waivers
        self._modules = {source.stem: ModuleCoverage(source, waivers) for source in sources}
        self._unparsed: dict[Layout, RunCounts] = {}

    def add(self, run: RunCounts) -> None:
        if earlier := self._unparsed.get(run.layout):
            run = RunCounts(earlier.layout, earlier.counts + run.counts)
        self._unparsed[run.layout] = run

    @property
    def modules(self) -> dict[str, ModuleCoverage]:
        while self._unparsed:
            counts = self._unparsed.popitem()[1].by_module()
            for name in counts.keys() & self._modules.keys():
                self._modules[name].add(counts[name])
        return self._modules

    def tally(self, kind: str) -> Tally:
        return sum((module.tally(kind) for module in self.modules.values()), Tally())

    def worst_first(self) -> list[ModuleCoverage]:
        def order(module: ModuleCoverage) -> tuple[bool, list[int], str]:
            return module.measured, [-module.tally(kind).missed for kind in KINDS], module.name

        return sorted(self.modules.values(), key=order)

    def unmeasured(self) -> list[str]:
        """The modules that no run had in it. They are in no tally."""
        return [name for name, module in self.modules.items() if not module.measured]

    def waiver_uses(self) -> dict[Waiver, int]:
        used = Counter(each.waiver_of(p) for each in self.modules.values() for p in each.hits)
        return {waiver: used[waiver] for waiver in self.waivers}
