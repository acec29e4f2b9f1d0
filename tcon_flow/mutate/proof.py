"""Proves that a fault changes none of its module's outputs, for any inputs, ever."""

import re
import signal
from pathlib import Path

from tb.ports import ports_of
from tcon_flow.files.cache import cached
from tcon_flow.mutate.faults import CLOCK, RESET, Fault
from tcon_flow.mutate.planting import with_faults
from tcon_flow.signoff.tools import YOSYS, copy_sources, package_version, run_yosys
from tcon_flow.simulators.sources import files_under
from tcon_flow.simulators.tools import ending
from tcon_spec.errors import ToolError

_MOST_LINES = 1500
_MOST_WORDS = 16
_CPU_SECONDS = 40
_VERDICT = "verdict.txt"
# PyPI's Yosys has ABC only inside its `abc` pass, which is given a design of one gate to keep.
# `pdr` alone gives no verdict where `scorr` has left no register, as it does of an easy proof.
_ABC = (
    "write_blif kept.blif; read pair.aig; fold; strash; scorr; dprove -j -T 4; "
    f"write_status {_VERDICT}; read kept.blif; strash; map\n"
)
_COMMANDS = (
    "hierarchy -top pair",
    "proc; memory; async2sync; dffunmap; opt_clean",
    "fmcombine -initeq -nop pair right wrong",  # both power up alike, in any state
    "hierarchy -top pair",
    "flatten; opt -keepdc -fast; techmap; opt -keepdc -fast",
    "setundef -anyseq; dffunmap; aigmap; opt_clean",
    "write_aiger -I -B -zinit pair.aig",
    "design -reset; read_verilog gate.v; techmap; abc -script prove.abc",
)


def is_proved_equivalent(fault: Fault, rtl: Path) -> bool:
    """Unbounded, from one clock of reset. False also where the proof is out of reach."""
    source = rtl / f"{fault.module}.v"
    sources = files_under(rtl, fault.module)
    if not _is_in_reach(source, sources):
        return False
    module = with_faults(source, [fault], lambda *_: "1'b1", "tcon_fault")
    module = module.replace(f"module {fault.module} (", f"module {fault.module} (input tcon_fault,")
    texts = {
        source.name: module,
        "pair.v": _pair(source),
        "gate.v": "module gate (input a, b, output c); assign c = a & b; endmodule\n",
        "prove.abc": _ABC,
    }

    def make(folder: Path) -> None:
        read = copy_sources(sources, folder)
        for name, text in texts.items():
            (folder / name).write_text(text, encoding="latin-1")
        run_yosys(folder, ["help help"])  # its very first call takes a minute, so has no limit
        try:
            run_yosys(folder, [read, "read_verilog -formal pair.v", *_COMMANDS], _CPU_SECONDS)
        except ToolError as error:
            if ending(-signal.SIGXCPU) not in str(error):
                raise
            (folder / _VERDICT).write_text("out of time\n")

    key: list[str | Path] = [package_version(YOSYS), *sources, *texts.values(), *_COMMANDS]
    return (cached("equivalence", key, make) / _VERDICT).read_text().startswith("snl_UNSAT")


def _is_in_reach(source: Path, sources: list[Path]) -> bool:
    """The proof knows one clock edge, and makes a register of every bit of a RAM."""
    text = "".join(path.read_text() for path in sources)
    words = [int(last) + 1 for last in re.findall(r"\w \[0:(\d+)\];", text)]
    return (
        len(list(filter(CLOCK.fullmatch, ports_of(source, "input")))) <= 1
        and "@(negedge" not in text
        and text.count("\n") <= _MOST_LINES
        and max(words, default=0) <= _MOST_WORDS
    )


def _pair(source: Path) -> str:
    inputs, outputs = ports_of(source, "input"), ports_of(source, "output")
    clock = next(filter(CLOCK.fullmatch, inputs), "clk")
    ports = [f"input [{width - 1}:0] {name}" for name, width in ({clock: 1} | inputs).items()]
    lines = [f"module pair ({', '.join(ports)});", "reg tcon_on = 0;"]
    lines.append(f"always @(posedge {clock}) tcon_on <= 1;")
    for side, is_faulty in (("right", 0), ("wrong", 1)):
        lines += [f"wire [{width - 1}:0] {side}_{name};" for name, width in outputs.items()]
        ties = [f".{n}({n} && tcon_on)" if RESET.fullmatch(n) else f".{n}({n})" for n in inputs]
        ties += [f".{name}({side}_{name})" for name in outputs]
        lines.append(f"{source.stem} {side} (.tcon_fault(1'b{is_faulty}), {', '.join(ties)});")
    same = " && ".join(f"right_{name} == wrong_{name}" for name in outputs)
    return "\n".join([*lines, f"always @* if (tcon_on) assert ({same});", "endmodule\n"])
