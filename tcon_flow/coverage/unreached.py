"""Uncovered points, with the cause where the build makes them unreachable. They still count."""

import re
from collections import defaultdict
from dataclasses import dataclass

from tb.unreachable import reasons_for
from tb.verilog_reader.text import names_in
from tcon_flow.coverage.code import CodeCoverage, ModuleCoverage
from tcon_flow.coverage.constants import tied_signals
from tcon_flow.coverage.counts import Point
from tcon_flow.coverage.waivers import Waiver
from tcon_spec.design import Design

_CONDITION = re.compile(r"\bif \((.*)\)|= (\w+) \?")


@dataclass(frozen=True)
class Unreached:
    module: str
    reason: str | None  # None if the build gives none, so that a test may be missing
    lines: list[int]  # of statements that never ran, and of branches never taken
    signals: list[str]  # with a bit that never rose, or never fell


def unreached(code: CodeCoverage, build: Design) -> list[Unreached]:
    tied = tied_signals(code.sources)
    written = [Waiver(*entry) for entry in reasons_for(build)]
    found = []
    for name, module in code.modules.items():
        groups: dict[str | None, list[Point]] = defaultdict(list)
        for point in sorted(point for point in module.hits if module.state(point) == "missed"):
            groups[_reason(module, point, tied, written)].append(point)
        for reason, points in groups.items():
            lines = {n for p in points if p.kind != "toggle" for n in p.span or [p.line]}
            signals = {_signal(point) for point in points if point.kind == "toggle"}
            found.append(Unreached(name, reason, sorted(lines), sorted(signals)))
    return found


def _signal(point: Point) -> str:
    return re.split(r"[\[:]", point.label)[0]


def _reason(
    module: ModuleCoverage, point: Point, tied: dict[tuple[str, str], str], written: list[Waiver]
) -> str | None:
    _, text = module.texts_of(point)
    if point.kind == "toggle":
        names = [_signal(point)]
    else:
        names = names_in(found[1] or found[2]) if (found := _CONDITION.search(text)) else []
    if names and all((module.name, name) in tied for name in names):
        return tied[module.name, names[0]]
    waiver = module.matching_waiver(point, written)
    return waiver.reason if waiver else None
