"""The structure of one module: its ports, variables, instances and continuous assignments."""

import re
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

from tb.verilog_reader.text import blanked, module_spans, on_one_line, read_source
from tcon_spec.errors import InputError

CLOCK = re.compile(r"(\w+_)?[ap]?clk")
RESET = re.compile(r"(\w+_)?(rst_n|[ap]resetn)")

_SUBROUTINE = re.compile(r"\b(function|task)\b.*?\bend\1\b", re.DOTALL)
_DIRECTION, _KIND, _RANGE = r"(?:input|output|inout)\b", r"(?:wire|reg|logic)\b", r"\[([^\]]*)\]"
_DECLARATION = re.compile(
    rf"\b(?={_DIRECTION}|{_KIND})({_DIRECTION})?\s*({_KIND})?\s*(?:signed\b)?\s*(?:{_RANGE})?"
    rf"\s*(\w+(?:\s*,\s*(?!{_DIRECTION})\w+)*)\s*(?:{_RANGE})?"
)
_INSTANCE = re.compile(
    r"^[ \t]*(?!module\b)(\w+)\s+(?:#\s*\([^;]*?\)\s*)?(\w+)\s*\(\s*(\.[^;]*)\)\s*;", re.MULTILINE
)
_CONNECTION = re.compile(r"\.(\w+)\s*\(\s*(.*?)\s*\)\s*(?=,\s*\.|$)")
_ASSIGNMENT = re.compile(r"\bassign\s+(\w+)\s*=\s*([^;]*);")


class Signal(NamedTuple):
    name: str
    direction: str  # input, output or inout; empty for an internal signal
    kind: str  # wire, reg or logic; empty if the declaration does not say
    bit_range: str  # such as "7:0"; empty for a scalar
    word_range: str  # empty unless it is a memory

    @property
    def width(self) -> int:
        return self._length(self.bit_range)

    @property
    def words(self) -> int:
        return self._length(self.word_range)

    def _length(self, bounds: str) -> int:
        if found := re.fullmatch(r"\s*(\d+)\s*:\s*(\d+)\s*", bounds or "0:0"):
            return abs(int(found[1]) - int(found[2])) + 1
        raise InputError(f"the range [{bounds}] of {self.name} must be given as two numbers")


class Instance(NamedTuple):
    module: str
    name: str
    connections: dict[str, str]  # the expression on each port


class VerilogModule:
    """The module `name` in `text`. If there is none, the whole text is read as one module."""

    def __init__(self, text: str, name: str) -> None:
        self.text = text
        code = blanked(self.text)
        self._start, end = module_spans(code).get(name, (0, len(code)))
        self._code = _SUBROUTINE.sub("", code[self._start : end])

    @property
    def heading(self) -> str:
        """The comment that opens the file, without its slashes."""
        comment = re.match(r"(//.*\n)*", self.text.encode("latin-1").decode(errors="replace"))
        return re.sub(r"(?m)^// ?|\r", "", comment[0] if comment else "")

    @property
    def header_end(self) -> int:
        """The offset in `text` just past the port list and its semicolon."""
        return self._start + self._code.index(";") + 1

    @cached_property
    def signals(self) -> list[Signal]:
        """Every declaration, in order. A netlist declares a port again as a wire."""
        return [
            Signal(name.strip(), direction, kind, bit_range, word_range)
            for direction, kind, bit_range, names, word_range in _DECLARATION.findall(self._code)
            for name in names.split(",")
        ]

    @property
    def ports(self) -> list[Signal]:
        return [signal for signal in self.signals if signal.direction]

    @cached_property
    def inputs(self) -> dict[str, Signal]:
        return {port.name: port for port in self.ports if port.direction == "input"}

    @cached_property
    def outputs(self) -> dict[str, Signal]:
        return {port.name: port for port in self.ports if port.direction == "output"}

    @property
    def memories(self) -> list[Signal]:
        return [signal for signal in self.signals if signal.word_range and signal.kind != "wire"]

    @cached_property
    def instances(self) -> list[Instance]:
        """Those whose ports are connected by name."""
        return [
            Instance(module, name, dict(_CONNECTION.findall(on_one_line(ties))))
            for module, name, ties in _INSTANCE.findall(self._code)
        ]

    @property
    def assignments(self) -> list[tuple[str, str]]:
        """Each continuous assignment to a whole signal: its name and the expression."""
        return [(name, on_one_line(value)) for name, value in _ASSIGNMENT.findall(self._code)]


_parsed = lru_cache(maxsize=512)(VerilogModule)


def read_verilog(path: Path) -> VerilogModule:
    """The module that has the file's name."""
    return _parsed(read_source(path), path.stem)
