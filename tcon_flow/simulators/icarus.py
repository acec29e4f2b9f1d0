"""Cached Icarus Verilog builds."""

from collections.abc import Sequence
from pathlib import Path

from tcon_flow.files.cache import cached
from tcon_flow.simulators.simulation import FST_FILE, WAVES_FILE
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
_WINDOW_DUMPER = """`timescale 1ps/1ps
module tcon_waves;
time from, to;
initial if ($value$plusargs("waves_from=%d", from) && $value$plusargs("waves_to=%d", to)) begin
    $dumpfile("{file}");
    #(from) $dumpvars(0, {top});
    #(to - from) $dumpoff;
end
endmodule
"""


def build_icarus(
    sources: Sequence[Path],
    top: str,
    *,
    flags: Sequence[str] = (),
    waves: bool = False,
    is_windowed: bool = False,
) -> Path:
    """The compiled design, for `vvp`. With `waves`, a run writes them where it is started."""
    dumper, file = (_WINDOW_DUMPER, FST_FILE) if is_windowed else (_DUMPER, WAVES_FILE)
    iverilog = find_tool("iverilog")

    def make(folder: Path) -> None:
        (folder / "commands").write_text("+timescale+1ns/1ps\n")
        command = [iverilog, "-g2012", "-f", "commands", "-o", "design.vvp", "-s", top, *flags]
        command += [str(plain_path(source, folder)) for source in sources]
        if waves:
            (folder / "waves.v").write_text(dumper.format(file=file, top=top))
            command += ["-s", "tcon_waves", "waves.v"]
        log = folder / "build.log"
        if problem := run_logged(command, log):
            raise ToolError(f"iverilog {problem} on {top}:\n{first_errors(log)}")

    key: list[str | Path] = [version_of(iverilog, "-V"), top, str(waves), *flags, *sources]
    key += [dumper] * is_windowed
    return cached("icarus", key, make) / "design.vvp"
