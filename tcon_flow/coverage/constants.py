"""Finds the signals that a build ties to constants, by following its wiring."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from tb.verilog_reader.module import read_verilog
from tb.verilog_reader.text import Constants, names_in, without_comments

_Signal = tuple[str, str]  # module, name
_Driver = tuple[str, str]  # module, expression


def tied_signals(sources: Sequence[Path]) -> dict[_Signal, str]:
    """Each signal that is constant in every instance of its module, with where it is tied."""
    drivers: dict[_Signal, list[_Driver]] = defaultdict(list)
    for signal, driver in _connections(sources):
        drivers[signal].append(driver)
    tied: dict[_Signal, str] = {}

    def origin(signal: _Signal, module: str, expression: str) -> str | None:
        origins = [tied.get((module, name)) for name in names_in(expression)]
        if None in origins:
            return None
        return origins[0] if origins else f"{module} ties `{signal[1]}` to {expression}."

    while found := {
        signal: origins[0]
        for signal in drivers.keys() - tied.keys()
        if all(origins := [origin(signal, *driver) or "" for driver in drivers[signal]])
    }:
        tied |= found
    return tied


def _connections(sources: Sequence[Path]) -> Iterator[tuple[_Signal, _Driver]]:
    """Only whole signals that continuous assignments and ports drive."""
    modules = {source.stem: read_verilog(source) for source in sources}
    for module, verilog in modules.items():
        constants = Constants(without_comments(verilog.text))
        for name, expression in verilog.assignments:
            yield (module, name), (module, constants.spelled_out(expression))
        for child, _, connections in verilog.instances:
            for port, tie in connections.items() if child in modules else ():
                if port in modules[child].outputs:
                    yield (module, tie), (child, port)
                else:
                    yield (child, port), (module, tie)
