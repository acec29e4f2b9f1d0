"""Cached Icarus Verilog builds."""

from collections.abc import Sequence
from pathlib import Path

from tcon_flow.files.cache import cached
from tcon_flow.simulators.simulation import WAVES_FILE
from tcon_flow.simulators.sources import plain_path
from tcon_flow.simulators.tools import find_tool, first_errors, run_logged, version_of
from tcon_spec.errors import ToolError

_DUMPER = """module tcon_waves;
initial begin
    $dumpfile("{file}");
    $dumpvars(0, {top});
end
endmodule
"""


def build_icarus(
    sources: Sequence[Path], top: str, *, flags: Sequence[str] = (), waves: bool = False
) -> Path:
    """The compiled design, for `vvp`. With `waves`, a run writes WAVES_FILE where it is started."""
    iverilog = find_tool("iverilog")

    def make(folder: Path) -> None:
        (folder / "commands").write_text("+timescale+1ns/1ps\n")
        command = [iverilog, "-g2012", "-f", "commands", "-o", "design.vvp", "-s", top, *flags]
        command += [str(plain_path(source, folder)) for source in sources]
        if waves:
            (folder / "waves.v").write_text(_DUMPER.format(file=WAVES_FILE, top=top))
            command += ["-s", "tcon_waves", "waves.v"]
        log = folder / "build.log"
        if problem := run_logged(command, log):
            raise ToolError(f"iverilog {problem} on {top}:\n{first_errors(log)}")

    key: list[str | Path] = [version_of(iverilog, "-V"), top, str(waves), *flags, *sources]
    return cached("icarus", key, make) / "design.vvp"
