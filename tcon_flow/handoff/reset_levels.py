"""The level of every output in reset, read from a simulation."""

import subprocess
import tempfile
from pathlib import Path

from tcon_flow.handoff.modules import read_module
from tcon_flow.simulators.sources import files_under
from tcon_flow.simulators.tools import find_tool
from tcon_spec.errors import ToolError

_HALF_PERIODS = 40


def levels_in_reset(rtl: Path) -> list[dict[str, str]]:
    """Rows for the guide, with a row for each level."""
    ports = read_module(rtl, "tcon_top").ports
    outputs = [port for port in ports if port.is_output]
    ties = [
        f".{port.name}(tick)" if port.is_clock else f".{port.name}({port.width}'d0)"
        for port in ports
        if not port.is_output
    ]
    shows = "".join(f' $write("%0d ", top.{port.name});' for port in outputs)
    bench = (
        f"module in_reset; reg tick = 0; tcon_top top ({', '.join(ties)});\n"
        f"initial begin repeat ({_HALF_PERIODS}) #1 tick = !tick;\n"
        f"repeat (2) begin #1{shows} $display; tick = !tick; end end endmodule\n"
    )
    pins_at: dict[str, list[str]] = {}
    low, high = (line.split() for line in _simulated(bench, rtl).splitlines())
    for port, level, other in zip(outputs, low, high, strict=True):
        meaning = "Follows `clk`" if level != other else level if level.isdigit() else "Any"
        pins_at.setdefault(meaning, []).append(f"`{port.name}`")
    return [{"Level": level, "Outputs": ", ".join(pins)} for level, pins in sorted(pins_at.items())]


def _simulated(bench: str, rtl: Path) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "in_reset.v").write_text(bench)
        sources = [str(source.absolute()) for source in files_under(rtl, "tcon_top")]
        for command in (
            [find_tool("iverilog"), "-s", "in_reset", "-o", "in_reset", *sources, "in_reset.v"],
            [find_tool("vvp"), "-N", "in_reset"],
        ):
            run = subprocess.run(command, cwd=scratch, capture_output=True, text=True)
            if run.returncode:
                raise ToolError(f"Icarus failed on the design in reset: {run.stderr.strip()[:300]}")
    return run.stdout
