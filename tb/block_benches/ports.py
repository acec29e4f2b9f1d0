"""The ports of the module in a block test, whose directions a simulator does not report."""

import os
from pathlib import Path

from tb.verilog_reader.module import VerilogModule, read_verilog

TOP_FILE_VARIABLE = "TCON_TOP_FILE"


def module_under_test() -> VerilogModule:
    return read_verilog(Path(os.environ[TOP_FILE_VARIABLE]))


def ports_under_test(direction: str) -> dict[str, int]:
    """The widths of its inputs or outputs, by name."""
    return {p.name: p.width for p in module_under_test().ports if p.direction == direction}
