"""The slowest path into each register, from the delays that nextpnr writes as SDF.

nextpnr reports one path for each clock. To close timing one needs all that fail.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tcon_flow.signoff.netlist import word_of

Pin = tuple[str, str]  # cell, port

_SLOWEST = r"\(-?\d+:-?\d+:(-?\d+)\)"
_ENTRY = re.compile(
    rf'\((?:CELLTYPE "(?P<type>\w+)"|INSTANCE (?P<cell>\S*)\)'
    rf"|(?P<arc>INTERCONNECT|IOPATH) (\S+) (\S+) {_SLOWEST}"
    rf"|SETUPHOLD \(posedge (\S+)\) \(\w+ (\S+)\) {_SLOWEST})"
)
_CLOCK_PORT = re.compile(r"CLK[AB0-3]?|WCK")
_CONTROLS = {"CE": " (enable)", "LSR": " (reset)"}


@dataclass(frozen=True)
class TimingPath:
    """`steps` has each cell, in ns with the wire before it; a carry chain is one step."""

    clock: str
    ns: float
    wire_ns: float
    start: str
    end: str
    steps: tuple[str, ...]

    def __str__(self) -> str:
        return (
            f"{self.ns:5.2f} ns ({self.wire_ns:.1f} wire)  {self.start} -> {self.end}"
            f"  | {', '.join(self.steps)}"
        )


class _Graph:
    def __init__(self, sdf: str) -> None:
        self.types: dict[str, str] = {}
        self.before: dict[Pin, list[tuple[Pin, int]]] = defaultdict(list)
        self.setups: dict[Pin, tuple[str, int]] = {}
        cell = kind = ""
        for entry in _ENTRY.finditer(sdf):
            if entry["type"]:
                kind = entry["type"]
            elif entry["cell"] is not None:
                cell = _unescaped(entry["cell"])
                self.types[cell] = kind
            elif entry["arc"] == "INTERCONNECT":
                self.before[_pin(entry[5])].append((_pin(entry[4]), int(entry[6])))
            elif entry["arc"]:
                self.before[cell, entry[5]].append(((cell, entry[4]), int(entry[6])))
            else:
                self.setups[cell, entry[7]] = entry[8], int(entry[9])
        self.arrivals = cache(self._arrivals)

    def clock_at(self, pin: Pin) -> str:
        """The pad that a clock pin is fed from."""
        while self.before.get(pin):
            pin = self.before[pin][0][0]
        return pin[0].partition("$")[0]

    def _arrivals(self, pin: Pin) -> dict[str, tuple[int, Pin | None]]:
        """For each launching clock: the latest time in ps, and the pin that it came through."""
        if _CLOCK_PORT.fullmatch(pin[1]):
            return {self.clock_at(pin): (0, None)}
        latest: dict[str, tuple[int, Pin | None]] = {}
        for source, delay in self.before.get(pin, ()):
            for clock, (time, _) in self.arrivals(source).items():
                if clock not in latest or time + delay > latest[clock][0]:
                    latest[clock] = time + delay, source
        return latest

    def trace(self, pin: Pin | None, clock: str) -> list[tuple[Pin, int]]:
        pins = []
        while pin is not None:
            time, source = self.arrivals(pin)[clock]
            pins.append((pin, time))
            pin = source
        return pins[::-1]


def worst_paths(sdf: Path, names: Mapping[str, str]) -> list[TimingPath]:
    """One path within its clock for each register word, slowest first. `names` is by cell."""
    graph = _Graph(sdf.read_text())
    worst: dict[str, tuple[int, Pin, str]] = {}
    for pin, (clock_port, setup) in graph.setups.items():
        clock = graph.clock_at((pin[0], clock_port))
        if arrival := graph.arrivals(pin).get(clock):
            word, found = word_of(_name(pin[0], names)), (arrival[0] + setup, pin, clock)
            worst[word] = max(found, worst.get(word, found))
    return [_describe(graph, names, *found) for found in sorted(worst.values(), reverse=True)]


def _describe(graph: _Graph, names: Mapping[str, str], ps: int, end: Pin, clock: str) -> TimingPath:
    pins = graph.trace(end, clock)
    steps: list[tuple[str, int, int]] = []  # kind, wire, logic
    left = 0
    for (entry, entered), (leaving, time) in zip(pins[:-1:2], pins[1::2], strict=True):
        kind = _kind(graph.types[entry[0]], entry, leaving)
        wire, logic = entered - left, time - entered
        if entry[1] in ("FCI", "FXA", "FXB"):
            kind, wire, logic = steps[-1][0], steps[-1][1] + wire, steps[-1][2] + logic
            steps.pop()
        steps.append((kind, wire, logic))
        left = time
    steps.append(("setup", pins[-1][1] - left, ps - pins[-1][1]))
    return TimingPath(
        clock=clock,
        ns=ps / 1000,
        wire_ns=sum(wire for _, wire, _ in steps) / 1000,
        start=_name(pins[0][0][0], names),
        end=_name(end[0], names) + _CONTROLS.get(end[1], ""),
        steps=tuple(f"{kind} {(wire + logic) / 1000:.1f}" for kind, wire, logic in steps),
    )


def _kind(cell_type: str, entry: Pin, leaving: Pin) -> str:
    if cell_type == "TRELLIS_COMB":
        return "carry" if "CCU2" in entry[0] or leaving[1] == "FCO" else "lut"
    return {"TRELLIS_FF": "ff", "DP16KD": "ram", "MULT18X18D": "mult"}.get(cell_type, cell_type)


def _name(cell: str, names: Mapping[str, str]) -> str:
    return names.get(cell) or re.sub(r"^core\.|(\.\d+)+(\$.*)?$", "", cell)


def _unescaped(name: str) -> str:
    return re.sub(r"\\(.)", r"\1", name)


def _pin(text: str) -> Pin:
    cell, _, port = text.rpartition("/")
    return _unescaped(cell), port
