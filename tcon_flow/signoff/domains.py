"""Shows from the netlist that every clock crossing goes through a named synchroniser."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from tcon_flow.handoff.crossings import Synchroniser
from tcon_flow.handoff.modules import Module
from tcon_flow.signoff.netlist import bit_names, word_of

_OUTSIDE = "outside"


@dataclass(frozen=True, order=True)
class _State:
    """A register, a memory or a port."""

    name: str
    clock: str

    @property
    def instance(self) -> str:
        return self.name.rpartition(".")[0].replace(".", "/")

    @property
    def own_name(self) -> str:
        return self.name.rpartition(".")[2]


@dataclass(frozen=True, order=True)
class _Path:
    source: _State
    sink: _State
    has_logic: bool


@dataclass(frozen=True)
class Crossings:
    """`safe` counts the pairs of registers that meet through a synchroniser."""

    safe: int
    faults: list[str]


def check_crossings(
    netlist: dict[str, Any], top: Module, synchronisers: Sequence[Synchroniser]
) -> Crossings:
    kinds = {synchroniser.path: synchroniser.kind for synchroniser in synchronisers}
    graph = _Graph(netlist, top)
    graph.find_clamps(netlist, [path for path, kind in kinds.items() if kind == "clamp"])
    safe, faults = 0, sorted(graph.odd_clocks)
    for path in sorted(set(graph.paths())):
        source, sink = path.source, path.sink
        if source.clock != sink.clock:
            is_clamped = (sink.name, source) in graph.clamped
            problem = None if is_clamped else _crossing_problem(path, kinds)
            safe += problem is None
        else:
            problem = _settling_problem(path, kinds)
        if problem:
            ends = f"{source.name} ({source.clock}) -> {sink.name} ({sink.clock})"
            faults.append(f"{ends}: {problem}")
    return Crossings(safe, faults)


def _crossing_problem(path: _Path, kinds: dict[str, str]) -> str | None:
    source, sink = path.source, path.sink
    kind, is_inside = kinds.get(sink.instance), source.instance == sink.instance
    if kind == "reset" or (kind == "level" and sink.own_name == "meta"):
        return "logic before a synchroniser can glitch" if path.has_logic else None
    if is_inside and (kind == "ram" or (kind == "word" and source.own_name.startswith("held_"))):
        return None
    return "no synchroniser"


def _settling_problem(path: _Path, kinds: dict[str, str]) -> str | None:
    source = path.source
    is_first = source.own_name == "meta" and kinds.get(source.instance) in ("level", "reset")
    if is_first and (path.has_logic or source.instance != path.sink.instance):
        return "only a synchroniser's second flip-flop may read its first"
    return None


class _Graph:
    """Each output of a cell is taken to depend on all its inputs, which is conservative."""

    def __init__(self, netlist: dict[str, Any], top: Module) -> None:
        self._names = bit_names(netlist)
        ports = [port for port in top.ports if port.name != "scan_mode"]  # which is tied off
        pins = {port.name: netlist["ports"][port.name]["bits"] for port in ports}
        self._clocks = {pins[clock][0]: clock for clock in top.clocks}
        self.odd_clocks: set[str] = set()
        self.clamped: set[tuple[str, _State]] = set()
        self._states: dict[int, _State] = {}
        self._logic: dict[int, str] = {}
        self._inputs: dict[str, list[int]] = {}
        self._sinks: list[tuple[_State, list[int]]] = []
        self._memories: dict[str, list[_State]] = defaultdict(list)
        self._memory_read_by: dict[str, str] = {}
        self._cones: dict[str, frozenset[_State]] = {}
        for port in ports:
            state = _State(port.name, _OUTSIDE if port.is_asynchronous else port.clock)
            if port.is_output:
                self._sinks.append((state, pins[port.name]))
            else:
                self._states |= dict.fromkeys(pins[port.name], state)
        for name, cell in netlist["cells"].items():
            self._add(name, cell)

    def _add(self, name: str, cell: dict[str, Any]) -> None:
        ties = cell["connections"]
        inputs, outputs = (
            [bit for port, way in cell["port_directions"].items() if way == wanted and port != "CLK"
             for bit in ties[port]]
            for wanted in ("input", "output")
        )  # fmt: skip
        memory = cell["parameters"].get("MEMID", "").lstrip("\\")
        if cell["type"].startswith("$memwr"):
            state = self._clocked(memory, ties["CLK"][0])
            self._memories[memory].append(state)
            self._sinks.append((state, inputs))
        elif "Q" in ties and "CLK" in ties:
            state = self._clocked(word_of(self._names[ties["Q"][0]]), ties["CLK"][0])
            self._states |= dict.fromkeys(outputs, state)
            self._sinks.append((state, inputs))
        else:
            self._logic |= dict.fromkeys(outputs, name)
            self._inputs[name] = inputs
            self._memory_read_by[name] = memory

    def _clocked(self, name: str, clock_bit: int) -> _State:
        if clock_bit not in self._clocks:
            self.odd_clocks.add(f"{name}: its clock does not come straight from a clock port")
        return _State(name, self._clocks.get(clock_bit, "another clock"))

    def _cone(self, cell: str) -> frozenset[_State]:
        if cell not in self._cones:
            self._cones[cell] = frozenset()  # so that a loop ends; another check reports it
            direct, behind_logic = self._feeding(self._inputs[cell])
            stored = self._memories.get(self._memory_read_by[cell], ())
            self._cones[cell] = frozenset({*direct, *behind_logic, *stored})
        return self._cones[cell]

    def _feeding(self, bits: list[int]) -> tuple[set[_State], set[_State]]:
        """The states that reach these bits directly, and those that do through logic."""
        cells = {self._logic[bit] for bit in bits if bit in self._logic}
        direct = {self._states[bit] for bit in bits if bit in self._states}
        return direct, {state for cell in cells for state in self._cone(cell)}

    def find_clamps(self, netlist: dict[str, Any], clamps: list[str]) -> None:
        """A register that closes a clamp may reach an output port, though no other register."""
        closers: set[_State] = set()
        for clamp in clamps:
            net = netlist["netnames"].get(f"{clamp.replace('/', '.')}.is_open", {"bits": []})
            closers = closers.union(*self._feeding(net["bits"]))
        ports = netlist["ports"]
        self.clamped = {(port, closer) for port in ports for closer in closers}

    def paths(self) -> Iterator[_Path]:
        for sink, bits in self._sinks:
            direct, behind_logic = self._feeding(bits)
            for source in direct | behind_logic:
                yield _Path(source, sink, source in behind_logic)
