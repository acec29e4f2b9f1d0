"""The ports of a module, whose directions a simulator does not tell."""

import os
import re
from pathlib import Path

TOP_FILE_VARIABLE = "TCON_TOP_FILE"
_SUBROUTINE = re.compile(r"^[ \t]*(function|task)\b.*?\bend\1\b", re.MULTILINE | re.DOTALL)


def ports_of(source: Path, direction: str) -> dict[str, int]:
    """The widths of a module's inputs or outputs, by name.

    A declaration starts its line, in the header as we generate it, or in the body as in a netlist.
    """
    kind = r"(?:(?:wire|reg|logic)\b)?[ \t]*(?:signed\b)?[ \t]*"
    names = r"\w+(?:\s*,\s*(?!(?:input|output|inout)\b)\w+)*"
    pattern = rf"^[ \t]*{direction}\b[ \t]*{kind}(?:\[(\d+):0\])?[ \t]*({names})"
    text = _SUBROUTINE.sub("", source.read_text())
    return {
        name.strip(): int(top or 0) + 1
        for top, listed in re.findall(pattern, text, re.MULTILINE)
        for name in listed.split(",")
    }


def ports_under_test(direction: str) -> dict[str, int]:
    """Those of the module in the running block test."""
    return ports_of(Path(os.environ[TOP_FILE_VARIABLE]), direction)
