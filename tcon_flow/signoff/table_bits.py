"""The bits that a colour method stores, counted in the synthesised core."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from tcon_flow.files.cache import cached
from tcon_flow.signoff import tools
from tcon_flow.signoff.netlist import MARK_REGISTERS, bit_names
from tcon_flow.simulators.sources import files_under

PATENT_BITS = {"table": 7680, "formula": 144, "interpolate": 960}  # KR20030092562A

_FORMULA_REGISTER = re.compile(r"u_registers\.\w*?(red|green|blue)_")
# The patent's 144 bits are of six parameters, with one MD. Only its claims have a second.
_SECOND_OFFSET = re.compile(rf"{_FORMULA_REGISTER.pattern}(offset_above|two_offsets)")


@dataclass(frozen=True)
class StoredBits:
    """RAM and registers hold a curve twice: the active copy and the shadow copy."""

    ram: int
    registers: int
    second_offsets: int  # those of the registers that hold one curve's second MD

    @property
    def one_curve(self) -> int:
        return (self.ram + self.registers) // 2

    @property
    def as_the_patent_counts(self) -> int:
        return self.one_curve - self.second_offsets


def stored_bits(rtl: Path) -> StoredBits:
    sources = files_under(rtl, "tcon_core")
    script = [
        "hierarchy -top tcon_core",
        "proc",
        MARK_REGISTERS,
        "synth -flatten -nordff -noshare -run coarse:fine",
        "write_json core.json",
    ]

    def make(folder: Path) -> None:
        tools.run_yosys(folder, [tools.copy_sources(sources, folder), *script])

    folder = cached("table-bits", [tools.package_version(tools.YOSYS), *script, *sources], make)
    core = json.loads((folder / "core.json").read_text())["modules"]["tcon_core"]
    names, ram, registers, second_offsets = bit_names(core), 0, 0, 0
    for cell in core["cells"].values():
        given = cell["parameters"]
        if "u_color." in given.get("MEMID", ""):
            ram += int(given["SIZE"], 2) * int(given["WIDTH"], 2)
        for bit in cell["connections"].get("Q", ()):
            registers += bool(_FORMULA_REGISTER.search(names[bit]))
            second_offsets += bool(_SECOND_OFFSET.search(names[bit]))
    return StoredBits(ram, registers, second_offsets // 2)
