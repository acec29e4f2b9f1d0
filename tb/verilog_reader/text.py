"""Verilog as text: comments, names, wrapped statements and named constants."""

import re
from collections.abc import Iterator
from pathlib import Path

_STRING_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\\n])*")|//[^\n]*|/\*.*?\*/', re.DOTALL)
_MODULE = re.compile(r"\bmodule\s+(\w+).*?\bendmodule\b", re.DOTALL)
_MACRO = re.compile(r"`(?:ifn?def|define) +(\w+)")
_LITERAL_OR_NAME = re.compile(r"'s?[bodh][\da-fxz_]+|(?<![\w$])([a-z_]\w*)", re.IGNORECASE)
_LOCALPARAM = re.compile(
    r"^ *localparam (?:\[\d+:0\] )?(\w+) = (?:(\d+)'([bdh]))?([\da-f]+);", re.MULTILINE
)
_USE = re.compile(r"(?<![\w'$.`])([A-Za-z_]\w*)(?:\[(\d+)(?::(\d+))?\])?")
_HANGING = 8  # the smallest indent of a continuation line
_LEAST_IN_HEX = 1 << 30  # as MyHDL writes numbers


def read_source(path: Path) -> str:
    return path.read_bytes().decode("latin-1")  # a character for each byte, as slang counts


def without_comments(text: str) -> str:
    return _STRING_OR_COMMENT.sub(r"\1", text)


def blanked(text: str) -> str:
    """With spaces in place of comments and strings, so that offsets stay the same."""
    return _STRING_OR_COMMENT.sub(lambda found: " " * len(found[0]), text)


def module_spans(code: str) -> dict[str, tuple[int, int]]:
    """The start and end of each module in blanked text."""
    return {found[1]: found.span() for found in _MODULE.finditer(code)}


def macros_in(text: str) -> list[str]:
    return _MACRO.findall(text)


def names_in(code: str) -> list[str]:
    """Identifiers and keywords, in order."""
    return list(filter(None, _LITERAL_OR_NAME.findall(code)))


def on_one_line(text: str) -> str:
    return re.sub(r"\s*\n\s*", " ", without_comments(text))


def statements(text: str) -> Iterator[tuple[int, int]]:
    """The start and end of each line, where a wrapped statement counts as one."""
    start = end = indent = 0
    is_open = False
    for line in text.split("\n"):
        own_indent = len(line) - len(line.lstrip())
        if not (is_open and own_indent >= indent + _HANGING):
            if end:
                yield start, end - 1
            start, indent = end, own_indent
        end += len(line) + 1
        is_open = line.rstrip().endswith(tuple(",?:|&^+-*<=>")) and "//" not in line
    yield start, end - 1


class Constants:
    """A module's localparams. One in capitals is a number with a name, and any other is a state."""

    def __init__(self, text: str) -> None:
        self._known = {
            name: (int(width or 0), int(digits, {"b": 2, "h": 16}.get(base, 10)))
            for name, width, base, digits in _LOCALPARAM.findall(text)
            if base == "h" or digits.isdigit()
        }

    def is_number(self, name: str) -> bool:
        return name in self._known and name.isupper()

    def spelled_out(self, code: str, states_too: bool = False) -> str:
        """With a literal of the same width in place of each number's name."""

        def literal(use: re.Match[str]) -> str:
            name, high, low = use.groups()
            if not (self.is_number(name) or (states_too and name in self._known)):
                return use[0]
            width, value = self._known[name]
            if high:
                width = int(high) - int(low or high) + 1
                value = value >> int(low or high) & (1 << width) - 1
            if width <= 1:
                return f"1'b{value}" if width else str(value)
            return f"{width}'h{value:x}" if value >= _LEAST_IN_HEX else f"{width}'d{value}"

        return _USE.sub(literal, code) if self._known else code
