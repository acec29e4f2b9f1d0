"""Plays a recording's inputs to the Verilog on Icarus, and finds the first difference."""

import tempfile
from pathlib import Path

from tcon_flow.agreement.recording import Recording
from tcon_flow.simulators.sources import files_under
from tcon_flow.simulators.tools import find_tool, first_errors, run_logged
from tcon_spec.errors import ToolError

# The testbench's own names have capitals, which no port has.
_BENCH = """`timescale 1ns/1ps
module agreement;
{declarations}
reg [{width}:0] Steps [0:{last}];
integer Index, Trace;
{module} dut ({ties});
initial begin
    $readmemb("stimulus.txt", Steps);
    Trace = $fopen("trace.txt", "w");
    #1;
{setup}
    #1;
    for (Index = 0; Index <= {last}; Index = Index + 1) begin
        {{{inputs}}} = Steps[Index];
        #1 $fdisplayb(Trace, {{{watched}}});
    end
    $fclose(Trace);
end
endmodule
"""


def first_difference(recording: Recording, rtl: Path) -> str | None:
    """Every bit counts on every step, and an X is a difference."""
    lines = _replay(recording, rtl)
    if len(lines) != len(recording.trace):
        return f"the Verilog ran {len(lines)} of {len(recording.trace)} steps"
    for step, (line, row) in enumerate(zip(lines, recording.trace, strict=True)):
        if line == _bits(row, recording.watched):
            continue
        for (name, width), value in zip(recording.watched.items(), row, strict=True):
            got, line = line[:width], line[width:]
            if got != (wanted := _bits([value], {name: width})):
                return f"{name} at step {step}: MyHDL has {wanted}, the Verilog {got}"
        return f"the Verilog's signals are {len(line)} bits wider than MyHDL's"
    return None


def _bits(row: list[int], widths: dict[str, int]) -> str:
    bits = 1
    for value, width in zip(row, widths.values(), strict=True):
        bits = bits << width | value % (1 << width)
    return bin(bits)[3:]


def _replay(recording: Recording, rtl: Path) -> list[str]:
    inputs = recording.inputs
    bench = _BENCH.format(
        declarations="\n".join(f"reg [{width - 1}:0] {name};" for name, width in inputs.items()),
        width=sum(inputs.values()) - 1,
        last=len(recording.stimulus) - 1,
        module=recording.module,
        ties=", ".join(f".{name}({name})" for name in inputs),
        setup="\n".join(recording.setup),
        inputs=", ".join(inputs),
        watched=", ".join(f"dut.{name}" for name in recording.watched),
    )
    with tempfile.TemporaryDirectory(prefix="tcon-") as scratch:
        folder = Path(scratch)
        (folder / "bench.v").write_text(bench)
        steps = (f"{_bits(row, inputs)}\n" for row in recording.stimulus)
        (folder / "stimulus.txt").write_text("".join(steps))
        sources = files_under(rtl, recording.module)
        build: list[str | Path] = [find_tool("iverilog"), "-o", "bench.vvp", "bench.v", *sources]
        for command in (build, [find_tool("vvp"), "-n", "bench.vvp"]):
            if problem := run_logged(command, log := folder / "log.txt"):
                raise ToolError(f"Icarus {problem} on {recording.module}:\n{first_errors(log)}")
        return (folder / "trace.txt").read_text().split()
