"""Writes all of a run's faults into one copy of the Verilog, where `+fault=N` turns one on."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from tcon_flow.files.cache import cached
from tcon_flow.mutate.faults import Fault
from tcon_flow.simulators.simulation import REACHED_FILE

# Under Verilator, a run also notes each fault that would have changed its expression's value.
# A test that never does so cannot catch that fault, and is spared. That is slow, so once a fault
# is on, only its own module is `tcon_armed`.
_SWITCH = rf"""
integer tcon_fault;
reg tcon_armed;
initial begin
    if (!$value$plusargs("fault=%d", tcon_fault)) tcon_fault = -1;
    case (tcon_fault)
        -1, OWN_NUMBERS: tcon_armed = 1;
        default: tcon_armed = 0;
    endcase
end
`undef TCON_FAULT
`ifdef VERILATOR
`define TCON_FAULT(number, differs) ($c1("[](int n, bool d) {{ static bool seen; \
if (d && !seen) {{ seen = true; FILE* f = fopen(\"{REACHED_FILE}\", \"a\"); \
fprintf(f, \"%d \", n); fclose(f); }} return false; }}(", number, ",", differs, ")") \
|| tcon_fault == number)
`else
`define TCON_FAULT(number, differs) (tcon_fault === number)
`endif
"""


def plant(rtl: Path, faults: Sequence[Fault]) -> Path:
    """A cached copy of the folder. A fault's number is its place in `faults`."""

    def switch(fault: Fault, right: str, wrong: str) -> str:
        return f"`TCON_FAULT({numbers[fault.name]}, {right} != {wrong})"

    numbers = {fault.name: number for number, fault in enumerate(faults)}
    files = sorted(path for path in rtl.iterdir() if not path.name.startswith("."))
    texts = {}
    for source in files:
        if own := [fault for fault in faults if fault.module == source.stem]:
            header, body = with_faults(source, own, switch, "tcon_armed").split("\n);\n", 1)
            own_numbers = ", ".join(str(numbers[fault.name]) for fault in own)
            declarations = _SWITCH.replace("OWN_NUMBERS", own_numbers)
            texts[source.name] = f"{header}\n);\n{declarations}{body}"

    def make(folder: Path) -> None:
        for source in files:
            shutil.copy(source, folder)
        for name, text in texts.items():
            (folder / name).write_text(text, encoding="latin-1")

    return cached("planted", [*files, *texts.values()], make)


def with_faults(
    source: Path, faults: Sequence[Fault], switch: Callable[[Fault, str, str], str], armed: str
) -> str:
    """The module, with each fault chosen by `armed` and the condition that `switch` writes."""
    text = source.read_bytes().decode("latin-1")
    for start, end in sorted({fault.span for fault in faults}, reverse=True):
        sharing = [fault for fault in faults if fault.span == (start, end)]
        form = "(|({}))" if sharing[0].is_condition else "({})"
        choice = right = form.format(text[start:end])
        for fault in sharing:
            wrong = form.format(fault.faulty)
            choice = f"({switch(fault, right, wrong)} ? {wrong} : {choice})"
        text = f"{text[:start]}({armed} ? {choice} : {right}){text[end:]}"
    return text
