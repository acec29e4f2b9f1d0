"""Writes all of a run's mutants into one copy of the Verilog, where `+fault=N` enables one."""

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from tb.verilog_reader.module import read_verilog
from tb.verilog_reader.text import on_one_line, read_source
from tcon_flow.files.cache import cached
from tcon_flow.mutate.edits import Place
from tcon_flow.mutate.mutants import Mutant
from tcon_flow.simulators.simulation import REACHED_FILE

# With `+fault_in_file` Icarus reads the number from here, so that it can be chosen after a fork.
MUTANT_FILE = "mutant.hex"
NO_MUTANT = -1

# A run with no mutant enabled records those that it activates, that is, those that would have
# changed a value. A test that does not activate a mutant cannot kill it, and is not run on it.
# Recording is slow, so with a mutant enabled only its own module is `tcon_armed`.
_SWITCH = rf"""
integer tcon_mutant;
reg tcon_armed;
`undef TCON_MUTANT
`ifdef VERILATOR
`define TCON_MUTANT(number, differs) ($c1("[](int n, bool d) {{ static bool seen; \
if (d && !seen) {{ seen = true; FILE* f = fopen(\"{REACHED_FILE}\", \"a\"); \
fprintf(f, \"%d \", n); fclose(f); }} return false; }}(", number, ",", differs, ")") \
|| tcon_mutant == number)
`else
`define TCON_MUTANT(number, differs) \
(tcon_to_note[number] ? tcon_note(tcon_mutant, number, differs) : tcon_mutant === number)
reg [31:0] tcon_in_file [0:0];
reg [LAST_NUMBER:FIRST_NUMBER] tcon_to_note = 0;
function tcon_note(input integer chosen, input integer number, input differs);
    integer file;
    begin
        if (differs && chosen === {NO_MUTANT} && tcon_to_note[number] !== 1'b0) begin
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
    if (!$value$plusargs("fault=%d", chosen)) chosen = {NO_MUTANT};
`ifndef VERILATOR
    if ($test$plusargs("fault_in_file")) begin
        $readmemh("{MUTANT_FILE}", tcon_in_file);
        chosen = tcon_in_file[0];
    end
    if (chosen == {NO_MUTANT}) tcon_to_note = -1;
`endif
    tcon_mutant = chosen;
    case (tcon_mutant)
        {NO_MUTANT}, OWN_NUMBERS: tcon_armed = 1;
        default: tcon_armed = 0;
    endcase
end
"""


def instrument(rtl: Path, mutants: Sequence[Mutant]) -> Path:
    """A cached copy of the folder's Verilog. A mutant's number is its place in `mutants`."""

    def switch(mutant: Mutant, differs: str) -> str:
        return f"`TCON_MUTANT({numbers[mutant.name]}, {differs})"

    numbers = {mutant.name: number for number, mutant in enumerate(mutants)}
    files, texts = sorted(rtl.glob("*.v")), {}
    for source in files:
        if own := [mutant for mutant in mutants if mutant.module == source.stem]:
            text = with_mutants(source, own, switch, "tcon_armed")
            end = read_verilog(source).header_end
            own_numbers = [numbers[mutant.name] for mutant in own]
            declarations = _SWITCH.replace("OWN_NUMBERS", ", ".join(map(str, own_numbers)))
            declarations = declarations.replace("LAST_NUMBER", str(max(own_numbers)))
            declarations = declarations.replace("FIRST_NUMBER", str(min(own_numbers)))
            texts[source.name] = text[:end] + declarations + text[end:]

    def make(folder: Path) -> None:
        for source in files:
            shutil.copyfile(source, folder / source.name)
        for name, text in texts.items():
            (folder / name).write_text(text, encoding="latin-1")

    return cached("instrumented", [*files, *texts.values()], make)


def with_mutants(
    source: Path,
    mutants: Sequence[Mutant],
    switch: Callable[[Mutant, str], str],
    armed: str,
    unreset: str | None = None,
) -> str:
    """The module, with each mutant chosen by `armed` and the condition that `switch` writes.

    `switch` is also given a condition under which the mutant may change something.
    unreset: what a register takes in place of a reset value that is dropped, if not its own.
    """
    text, sharing = read_source(source), dict[tuple[int, int], list[tuple[Mutant, Place]]]()
    for mutant in mutants:
        for place in mutant.places:
            sharing.setdefault(place.span, []).append((mutant, place))
    # From the end, so a statement's value is changed before anything is put in front of it.
    for (start, end), choices in sorted(sharing.items(), reverse=True):
        mutant, place = choices[0]
        if place.role in ("statement", "reset"):
            always = "1'b1"
            is_on = f"({armed} ? {switch(mutant, always)} : 1'b0)"
            if unreset and place.role == "reset":
                start = text.index("<=", start) + len("<=")
                text = f"{text[:start]} {is_on} ? {unreset} :{text[start:]}"
            else:
                text = f"{text[:start]}if {is_on} ; else {text[start:]}"
            continue
        form = "(|({}))" if place.role == "condition" else "({})"
        choice = right = form.format(on_one_line(text[start:end]))
        for mutant, place in choices:
            wrong = form.format(on_one_line(place.mutated))
            choice = f"({switch(mutant, f'{right} !== {wrong}')} ? {wrong} : {choice})"
        text = f"{text[:start]}({armed} ? {choice} : {right}){text[end:]}"
    return text
