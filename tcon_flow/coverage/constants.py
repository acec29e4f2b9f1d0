"""Finds the signals that a build ties to constants, by following its wiring."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from tb.block_benches.ports import ports_of
from tcon_flow.files.verilog_text import Constants, on_one_line, without_comments

_LITERAL = re.compile(r"\d*'s?[bodh][0-9a-f_]+", re.IGNORECASE)
_ASSIGN = re.compile(r"^assign (\w+) = ([^;]*);", re.MULTILINE)
_INSTANCE = re.compile(r"^(\w+) u_\w+ \(\n(.*?)\n\);", re.MULTILINE | re.DOTALL)
_TIE = re.compile(r"\.(\w+)\((.*)\)")

_Signal = tuple[str, str]  # module, name
_Driver = tuple[str, str]  # module, expression


def names_in(expression: str) -> list[str]:
    return re.findall(r"(?<![\w$])[A-Za-z_]\w*", _LITERAL.sub("", expression))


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
    outputs = {source.stem: ports_of(source, "output") for source in sources}
    for source in sources:
        module, text = source.stem, without_comments(source.read_text(errors="replace"))
        constants = Constants(text)
        for name, expression in _ASSIGN.findall(text):
            yield (module, name), (module, constants.spelled_out(on_one_line(expression)))
        for child, ties in _INSTANCE.findall(text):
            for port, tie in _TIE.findall(ties) if child in outputs else ():
                if port in outputs[child]:
                    yield (module, tie), (child, port)
                else:
                    yield (child, port), (module, tie)
