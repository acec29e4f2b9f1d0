"""Synthesis to the cells of a Liberty file, one module at a time, with RAMs left for macros."""

import json
import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tb.verilog_reader.text import blanked, module_spans
from tcon_flow.files.cache import cached
from tcon_flow.handoff.modules import hierarchy
from tcon_flow.signoff import tools
from tcon_spec.errors import InputError, ToolError

_OSU018 = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
MACROS = ("tcon_ram_*", "tcon_cdc_ram_*")

# Mapped like the rest, this finds the library's NAND2 whatever it is called.
_UNIT = "module nand2_unit (input a, input b, output y);\nassign y = ~(a & b);\nendmodule\n"
_FLIP_FLOP = re.compile(
    r"always @\((\w+edge \w+)(?:, (.*))?\)\n((?:.*if .*\n)* +(?:else )?(\w+) <= (\w+);)"
)


@dataclass(frozen=True)
class Size:
    """The size of an instance and all below it. `gates` is cell area over a NAND2's area."""

    gates: int
    flip_flops: int
    ram_bits: int


@dataclass(frozen=True)
class Mapped:
    """`folder` has netlist.v, and cells.v with models made from the Liberty file's functions."""

    folder: Path
    rtl: Path

    def size(self, top: str, instance: str = "") -> Size:
        own = json.loads((self.folder / "sizes.json").read_text())
        modules = [
            module
            for path, module in hierarchy(self.rtl, top)
            if f"/{path}/".startswith(f"/{instance}/") or not instance
        ]
        area, flip_flops = (sum(own.get(m.name, (0, 0))[n] for m in modules) for n in (0, 1))
        ram_bits = sum(m.memory[0] * m.memory[1] for m in modules if m.memory and m.name not in own)
        return Size(round(area / own["nand2_unit"][0]), flip_flops, ram_bits)


def find_liberty(named: Path | None) -> Path:
    if named is None:
        if not _OSU018.exists():
            raise ToolError(
                "no cell library: name one with --liberty, or get ours with "
                "`sudo apt-get install qflow-tech-osu018`"
            )
        return _OSU018
    try:
        text = named.read_bytes()
    except OSError as error:
        raise InputError(f"--liberty {named}: {error.strerror}") from None
    if not re.search(rb"\blibrary\s*\(", text) or not re.search(rb"\bcell\s*\(", text):
        raise InputError(f"--liberty {named}: it has no Liberty cells; name a plain-text .lib file")
    return named


def map_to_cells(rtl: Path, liberty: Path, macros: Sequence[str] = MACROS) -> Mapped:
    """Modules keep their boundaries, so each has its own figure and its place in the SDC."""
    sources = sorted(rtl.glob("*.v"))
    script = [
        "read_liberty -lib cells.lib",
        "read_verilog unit.v",
        f"blackbox {' '.join(macros)}",
        "proc",
        "synth -noabc -nofsm -nordff -run coarse:check",
        "rename -wire -suffix _reg t:$*DFF*",
        "dfflibmap -liberty cells.lib",
        "abc -liberty cells.lib",
        "opt_clean -purge",
        "check -assert",
        "write_json cells.json",
        "delete nand2_unit",
        "write_verilog -noattr -noexpr -simple-lhs netlist.v",
        "design -reset",
        "read_liberty -ignore_miss_func -ignore_miss_data_latch cells.lib",
        "opt -nosdff -nodffe",
        "write_verilog -noattr cells.v",
    ]

    def make(folder: Path) -> None:
        shutil.copy(liberty, folder / "cells.lib")
        (folder / "unit.v").write_text(_UNIT)
        tools.run_yosys(folder, [tools.copy_sources(sources, folder), *script])
        (folder / "sizes.json").write_text(json.dumps(_own_sizes(folder / "cells.json", liberty)))
        (folder / "cells.json").unlink()

    key: list[str | Path] = [tools.package_version(tools.YOSYS), *script, liberty, *sources]
    return Mapped(cached("asic", key, make), rtl)


def _own_sizes(netlist: Path, liberty: Path) -> dict[str, tuple[float, int]]:
    """The area and the flip-flops of each synthesised module, without its children."""
    modules = json.loads(netlist.read_text())["modules"]
    areas = {name: float(m["attributes"].get("area", 0)) for name, m in modules.items()}
    sizes = {}
    for name, module in modules.items():
        if "blackbox" not in module["attributes"]:
            cells = module["cells"]
            if unmapped := {cell["type"] for cell in cells.values()} - modules.keys():
                raise InputError(f"--liberty {liberty}: it has no cell for {min(unmapped)}")
            flip_flops = sum(title.endswith("_reg") for title in cells)
            sizes[name] = sum(areas[cell["type"]] for cell in cells.values()), flip_flops
    if not sizes["nand2_unit"][0]:
        raise InputError(f"--liberty {liberty}: its cells have no areas")
    return sizes


def write_simulation_folder(mapped: Mapped, folder: Path) -> None:
    """The netlist laid out as the Verilog was, to stand in for it. RAMs keep their models."""
    shutil.copytree(mapped.rtl, folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*"))
    cells = _FLIP_FLOP.sub(_event_driven, (mapped.folder / "cells.v").read_text())
    for text in (cells, (mapped.folder / "netlist.v").read_text()):
        for name, (start, end) in module_spans(blanked(text)).items():
            (folder / f"{name}.v").write_text(f"`timescale 1ns/1ps\n{text[start:end]}\n")


def _event_driven(model: re.Match[str]) -> str:
    """The same flip-flop, made to ignore clock edges that change nothing. It simulates faster."""
    clock, resets, body, state, data = model.groups()
    clocked = f"always wait ({state} !== {data}) @({clock})\n{body}"
    return f"{clocked}\n  always @({resets})\n{body}" if resets else clocked
