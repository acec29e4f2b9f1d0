"""Has OpenSTA read the SDC against a netlist, to show that it binds and leaves no crossing out."""

import re
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from tcon_flow.signoff.asic import Mapped
from tcon_flow.simulators.tools import run_logged
from tcon_spec.errors import ToolError

# The FIFOs' RAMs become flip-flops, so that the paths out of them exist.
MACROS = ("tcon_ram_*",)

_SCRIPT = """
read_liberty {{{folder}/cells.lib}}
read_verilog {{{folder}/netlist.v}}
link_design {top}
puts "CONSTRAINTS"
read_sdc top.sdc
foreach launch [all_clocks] {{
    foreach capture [all_clocks] {{
        if {{$launch eq $capture}} continue
        foreach end [find_timing_paths -from $launch -to $capture -path_delay min_max \\
                -group_count 1000000] {{
            puts "[expr {{[$end is_path_delay] ? {{BOUND}} : {{OPEN}}}}] [get_name $launch] ->\\
                [get_name $capture] at [get_full_name [[$end vertex] pin]]"
        }}
    }}
}}
puts "DONE"
"""


@dataclass(frozen=True)
class Constrained:
    """`bound` counts the endpoints of paths between clocks that have a maximum delay."""

    bound: int
    faults: list[str]


def check_constraints(mapped: Mapped, top: str, sdc: str) -> Constrained:
    if not (sta := shutil.which("sta")):
        raise ToolError("sta is not on the PATH; install it with `sudo apt-get install opensta`")
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "top.sdc").write_text(sdc)
        Path(scratch, "check.tcl").write_text(_SCRIPT.format(folder=mapped.folder, top=top))
        log = Path(scratch, "sta.log")
        problem = run_logged(
            [sta, "-no_init", "-no_splash", "-exit", "check.tcl"], log, seconds=900
        )
        text = log.read_text(errors="replace")
    if problem or not re.search(r"^CONSTRAINTS$", text, re.MULTILINE):
        raise ToolError(f"OpenSTA {problem or 'could not read the netlist'}:\n{text[-600:]}")
    lines = text.partition("CONSTRAINTS\n")[2].splitlines()
    faults = [
        re.sub(r"^OPEN", "no constraint on", line)
        for line in dict.fromkeys(lines)
        if line != "DONE" and not line.startswith("BOUND ")
    ]
    faults += ["the check did not finish"] * ("DONE" not in lines)
    return Constrained(sum(line.startswith("BOUND ") for line in lines), faults)
