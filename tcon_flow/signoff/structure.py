"""What Yosys finds in the elaborated design: latches, loops, and nets with no driver or two."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tcon_flow.files.cache import cached
from tcon_flow.signoff import tools
from tcon_flow.signoff.netlist import MARK_REGISTERS, bit_names, word_of
from tcon_flow.simulators.sources import files_under


@dataclass(frozen=True)
class Elaborated:
    """One flat module of word-wide cells, as `write_json` gives it, and what `check` said."""

    netlist: dict[str, Any]
    complaints: str


def elaborate(rtl: Path, top: str) -> Elaborated:
    sources = files_under(rtl, top)
    script = [
        f"hierarchy -check -top {top}",
        "proc -norom",
        MARK_REGISTERS,
        "flatten -noscopeinfo",
        "tee -q -o check.txt check",
        # Takes enables and synchronous resets out of the data paths, and merges nothing.
        "opt_expr -keepdc",
        "opt_dff -keepdc",
        "opt_clean",
        "write_json netlist.json",
    ]

    def make(folder: Path) -> None:
        tools.run_yosys(folder, [tools.copy_sources(sources, folder), *script])

    folder = cached("elaborated", [tools.package_version(tools.YOSYS), *script, *sources], make)
    netlist = json.loads((folder / "netlist.json").read_text())["modules"][top]
    return Elaborated(netlist, (folder / "check.txt").read_text())


def structural_faults(design: Elaborated) -> list[str]:
    names = bit_names(design.netlist)
    latches = {
        f"latch: {word_of(names[cell['connections']['Q'][0]])}"
        for cell in design.netlist["cells"].values()
        if "latch" in cell["type"] or cell["type"] == "$sr"
    }
    warnings = re.findall(r"^Warning: (.*(?:\n +.*){0,2})", design.complaints, re.MULTILINE)
    return [*sorted(latches), *(" ".join(warning.split()) for warning in warnings)]
