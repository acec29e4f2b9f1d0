"""The ports of a generated module, whose directions a simulator does not tell."""

import os
import re
from pathlib import Path

TOP_FILE_VARIABLE = "TCON_TOP_FILE"


def ports_of(source: Path, direction: str) -> dict[str, int]:
    """The widths of a generated module's inputs or outputs, by name."""
    pattern = rf"^ +{direction} +(?:wire|reg) +(?:signed +)?(?:\[(\d+):0\] +)?(\w+)"
    found = re.findall(pattern, source.read_text(), re.MULTILINE)
    return {name: int(top or 0) + 1 for top, name in found}


def ports_under_test(direction: str) -> dict[str, int]:
    """Those of the module in the running block test."""
    return ports_of(Path(os.environ[TOP_FILE_VARIABLE]), direction)
