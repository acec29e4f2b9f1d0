"""What the bitstream holds that the cells' models cannot learn from their own parameters."""

from pathlib import Path

from tb.verilog_reader.module import read_verilog


def cell_settings(top: Path, switch_mode: str) -> str:
    """The text of cell_settings.vh. `switch_mode` is the mode that is added after routing."""
    lines = []
    for cell in read_verilog(top).instances:
        if cell.module == "EHXPLLL":
            lines.append(f"{cell.name}.HAS_CLKOP = {int(bool(cell.connections.get('CLKOP')))}")
        elif cell.module == "ECLKBRIDGECS":
            lines.append(f'{cell.name}.MODE = "{switch_mode}"')
    return "".join(f"defparam board.{line};\n" for line in lines)
