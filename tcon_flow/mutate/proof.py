"""Proves a mutant equivalent: no input sequence changes any output of its module."""

import re
import signal
import tempfile
from functools import cache
from pathlib import Path

from tb.verilog_reader.module import CLOCK, RESET, read_verilog
from tb.verilog_reader.text import without_comments
from tcon_flow.files.cache import cached
from tcon_flow.mutate.instrument import with_mutants
from tcon_flow.mutate.mutants import Mutant
from tcon_flow.mutate.syntax import Source
from tcon_flow.signoff.tools import YOSYS, copy_sources, package_version, run_yosys
from tcon_flow.simulators.sources import files_under
from tcon_flow.simulators.tools import ending
from tcon_spec.errors import ToolError

_MAX_LINES = 1500
_MAX_WORDS = 16
_QUICK_SECONDS, _THOROUGH_SECONDS = 3, 40  # of CPU time
_OUT_OF_TIME = "out of time\n"
_VERDICT = "verdict.txt"
# PyPI's Yosys has ABC only inside its `abc` pass, which is given a design of one gate to keep.
# `pdr` alone gives no verdict where `scorr` has left no register, as it does of an easy proof.
_ABC = (
    "write_blif kept.blif; read pair.aig; fold; strash; scorr; dprove -j -T 4; "
    f"write_status {_VERDICT}; read kept.blif; strash; map\n"
)
_COMMANDS = (
    "hierarchy -top pair",
    "proc; memory; {model_clocks}; dffunmap; opt_clean",
    "fmcombine -initeq -nop pair tcon_original tcon_mutated",  # both power up alike, in any state
    "hierarchy -top pair",
    "flatten; opt -keepdc -fast; techmap; opt -keepdc -fast",
    "setundef -anyseq; dffunmap; aigmap; opt_clean",
    "write_aiger -I -B -zinit pair.aig",
    "design -reset; read_verilog gate.v; techmap; abc -script prove.abc",
)


def is_proved_equivalent(mutant: Mutant, rtl: Path, thorough: bool = True) -> bool:
    """An unbounded proof, from one clock of reset. False also if the module is too large.

    Most successful proofs are quick, so a long one is tried only after the tests have failed to
    kill the mutant.
    """
    verdict = _verdict(mutant, rtl, _QUICK_SECONDS)
    if thorough and verdict == _OUT_OF_TIME:
        verdict = _verdict(mutant, rtl, _THOROUGH_SECONDS)
    return verdict.startswith("snl_UNSAT")


def _verdict(mutant: Mutant, rtl: Path, cpu_seconds: int) -> str:
    source = rtl / f"{mutant.module}.v"
    sources = files_under(rtl, mutant.module)
    if not _is_tractable(sources):
        return "out of reach"
    # With several clocks, a step is any moment at which any of them may move.
    clocks = list(filter(CLOCK.fullmatch, read_verilog(source).inputs))
    model = "clk2fflogic" if len(clocks) > 1 else "async2sync"
    commands = [command.format(model_clocks=model) for command in _COMMANDS]
    # A register that misses its reset keeps some value, so it is given any. Yosys would read an
    # asynchronous reset to the register's own value as a loop.
    module = with_mutants(source, [mutant], lambda *_: "1'b1", "tcon_mutant", unreset="tcon_any")
    widest = max(signal.width for signal in Source(source).signals.values())
    any_value = f"input signed [{widest}:0] tcon_any"
    opening = f"module {mutant.module} ("
    module = module.replace(opening, f"{opening}input tcon_mutant, {any_value},")
    texts = {
        source.name: module,
        "pair.v": _pair(source, clocks, any_value),
        "gate.v": "module gate (input a, b, output c); assign c = a & b; endmodule\n",
        "prove.abc": _ABC,
    }

    def make(folder: Path) -> None:
        read = copy_sources(sources, folder)
        for name, text in texts.items():
            (folder / name).write_text(text, encoding="latin-1")
        _start_yosys()
        try:
            run_yosys(folder, [read, "read_verilog -formal pair.v", *commands], cpu_seconds)
        except ToolError as error:
            if ending(-signal.SIGXCPU) not in str(error):
                raise
            (folder / _VERDICT).write_text(_OUT_OF_TIME)

    key: list[str | Path] = [package_version(YOSYS), *sources, *texts.values(), *commands]
    return (cached("equivalence", [*key, str(cpu_seconds)], make) / _VERDICT).read_text()


@cache
def _start_yosys() -> None:
    """Yosys compiles itself for a minute on first use, so this call has no CPU limit."""
    with tempfile.TemporaryDirectory(prefix="tcon-") as folder:
        run_yosys(Path(folder), ["help help"])


def _is_tractable(sources: list[Path]) -> bool:
    """The proof models only rising clock edges, and makes a register of every RAM bit."""
    text = "".join(path.read_text() for path in sources)
    text = without_comments(re.sub(r"(?m)^ *(//|localparam ).*\n", "", text))
    words = [ram.words for path in sources for ram in read_verilog(path).memories]
    return (
        "@(negedge" not in text
        and text.count("\n") <= _MAX_LINES
        and max(words, default=0) <= _MAX_WORDS
    )


def _pair(source: Path, clocks: list[str], any_value: str) -> str:
    verilog = read_verilog(source)
    inputs = {name: port.width for name, port in verilog.inputs.items()}
    outputs = {name: port.width for name, port in verilog.outputs.items()}
    clock = next(iter(clocks), "clk")
    step = "$global_clock" if len(clocks) > 1 else f"posedge {clock}"
    ports = [f"input [{width - 1}:0] {name}" for name, width in ({clock: 1} | inputs).items()]
    lines = [f"module pair ({any_value}, {', '.join(ports)});", "reg tcon_on = 0;"]
    lines.append(f"always @({step}) tcon_on <= 1;")
    for side, is_mutated in (("tcon_original", 0), ("tcon_mutated", 1)):
        lines += [f"wire [{width - 1}:0] {side}_{name};" for name, width in outputs.items()]
        ties = [f".{n}({n} && tcon_on)" if RESET.fullmatch(n) else f".{n}({n})" for n in inputs]
        ties += [f".{name}({side}_{name})" for name in outputs] + [".tcon_any(tcon_any)"]
        lines.append(f"{source.stem} {side} (.tcon_mutant(1'b{is_mutated}), {', '.join(ties)});")
    same = " && ".join(f"tcon_original_{name} == tcon_mutated_{name}" for name in outputs)
    return "\n".join([*lines, f"always @* if (tcon_on) assert ({same});", "endmodule\n"])
