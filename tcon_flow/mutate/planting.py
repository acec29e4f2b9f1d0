"""Writes all of a run's faults into one copy of the Verilog, where `+fault=N` turns one on."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from tb.verilog_reader.module import read_verilog
from tb.verilog_reader.text import on_one_line, read_source
from tcon_flow.files.cache import cached
from tcon_flow.mutate.edits import Place
from tcon_flow.mutate.faults import Fault
from tcon_flow.simulators.simulation import REACHED_FILE

# With `+fault_in_file` Icarus reads the number from here, so that it can be chosen after a fork.
FAULT_FILE = "fault.hex"
NO_FAULT = -1

# A run with no fault on notes each one that would have changed a value. A test that never does so
# cannot catch that fault, and is spared. That is slow, so once a fault is on, only its own module
# is `tcon_armed`.
_SWITCH = rf"""
integer tcon_fault;
reg tcon_armed;
`undef TCON_FAULT
`ifdef VERILATOR
`define TCON_FAULT(number, differs) ($c1("[](int n, bool d) {{ static bool seen; \
if (d && !seen) {{ seen = true; FILE* f = fopen(\"{REACHED_FILE}\", \"a\"); \
fprintf(f, \"%d \", n); fclose(f); }} return false; }}(", number, ",", differs, ")") \
|| tcon_fault == number)
`else
`define TCON_FAULT(number, differs) \
(tcon_to_note[number] ? tcon_note(tcon_fault, number, differs) : tcon_fault === number)
reg [31:0] tcon_in_file [0:0];
reg [LAST_NUMBER:FIRST_NUMBER] tcon_to_note = 0;
function tcon_note(input integer chosen, input integer number, input differs);
    integer file;
    begin
        if (differs && chosen === {NO_FAULT} && tcon_to_note[number] !== 1'b0) begin
            tcon_to_note[number] = 1'b0;
            file = $fopen("{REACHED_FILE}", "a");
            $fwrite(file, "%0d ", number);
            $fclose(file);
        end
        tcon_note = 1'b0;
    end
endfunction
`endif
initial begin : tcon_choose
    integer chosen;
    if (!$value$plusargs("fault=%d", chosen)) chosen = {NO_FAULT};
`ifndef VERILATOR
    if ($test$plusargs("fault_in_file")) begin
        $readmemh("{FAULT_FILE}", tcon_in_file);
        chosen = tcon_in_file[0];
    end
    if (chosen == {NO_FAULT}) tcon_to_note = -1;
`endif
    tcon_fault = chosen;
    case (tcon_fault)
        {NO_FAULT}, OWN_NUMBERS: tcon_armed = 1;
        default: tcon_armed = 0;
    endcase
end
"""


def plant(rtl: Path, faults: Sequence[Fault]) -> Path:
    """A cached copy of the folder's Verilog. A fault's number is its place in `faults`."""

    def switch(fault: Fault, differs: str) -> str:
        return f"`TCON_FAULT({numbers[fault.name]}, {differs})"

    numbers = {fault.name: number for number, fault in enumerate(faults)}
    files, texts = sorted(rtl.glob("*.v")), {}
    for source in files:
        if own := [fault for fault in faults if fault.module == source.stem]:
            text = with_faults(source, own, switch, "tcon_armed")
            end = read_verilog(source).header_end
            own_numbers = [numbers[fault.name] for fault in own]
            declarations = _SWITCH.replace("OWN_NUMBERS", ", ".join(map(str, own_numbers)))
            declarations = declarations.replace("LAST_NUMBER", str(max(own_numbers)))
            declarations = declarations.replace("FIRST_NUMBER", str(min(own_numbers)))
            texts[source.name] = text[:end] + declarations + text[end:]

    def make(folder: Path) -> None:
        for source in files:
            shutil.copyfile(source, folder / source.name)
        for name, text in texts.items():
            (folder / name).write_text(text, encoding="latin-1")

    return cached("planted", [*files, *texts.values()], make)


def with_faults(
    source: Path,
    faults: Sequence[Fault],
    switch: Callable[[Fault, str], str],
    armed: str,
    unreset: str | None = None,
) -> str:
    """The module, with each fault chosen by `armed` and the condition that `switch` writes.

    `switch` is also given a condition under which the fault may change something.
    unreset: what a register takes in place of a reset value that is dropped, if not its own.
    """
    text, sharing = read_source(source), dict[tuple[int, int], list[tuple[Fault, Place]]]()
    for fault in faults:
        for place in fault.places:
            sharing.setdefault(place.span, []).append((fault, place))
    # From the end, so a statement's value is changed before anything is put in front of it.
    for (start, end), choices in sorted(sharing.items(), reverse=True):
        fault, place = choices[0]
        if place.role in ("statement", "reset"):
            always = "1'b1"
            is_on = f"({armed} ? {switch(fault, always)} : 1'b0)"
            if unreset and place.role == "reset":
                start = text.index("<=", start) + len("<=")
                text = f"{text[:start]} {is_on} ? {unreset} :{text[start:]}"
            else:
                text = f"{text[:start]}if {is_on} ; else {text[start:]}"
            continue
        form = "(|({}))" if place.role == "condition" else "({})"
        choice = right = form.format(on_one_line(text[start:end]))
        for fault, place in choices:
            wrong = form.format(on_one_line(place.faulty))
            choice = f"({switch(fault, f'{right} !== {wrong}')} ? {wrong} : {choice})"
        text = f"{text[:start]}({armed} ? {choice} : {right}){text[end:]}"
    return text
