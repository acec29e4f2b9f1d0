"""Steps that measure size and speed."""

from concurrent.futures import ThreadPoolExecutor
from statistics import median
from typing import Any

from tcon_flow.generate import verilog_for
from tcon_flow.handoff.modules import hierarchy
from tcon_flow.signoff import fpga as ecp5
from tcon_flow.signoff import xilinx as xc7
from tcon_flow.signoff.asic import find_liberty, map_to_cells
from tcon_flow.signoff.outcome import Outcome, Request
from tcon_flow.signoff.table_bits import PATENT_BITS, stored_bits
from tcon_flow.signoff.targets import FPGA_TARGETS, ZONE_ASIC_BUILDS, Target
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES

_SEEDS = (1, 2, 3)
# These only hold blocks, so the table lists what is in them.
_HOLDERS = (
    "tcon_top",
    "tcon_core",
    "tcon_core_stream",
    "tcon_pixel_path",
    "tcon_backlight",
    "tcon_settings_store",
)
_ZONE_PARTS = {
    "Statistics, solver and LED driver": "u_stream/u_zones",
    "Compensation": "u_stream/u_pixel_path/u_zone_pixels",
}


def fpga(request: Request) -> Outcome:
    """Yosys and nextpnr on ECP5-85k: size, and Fmax as the median of three seeds"""
    targets = FPGA_TARGETS
    if design := request.design:
        targets = {"given": Target(design, design.raster.clock_hz / 1e6)}
    with ThreadPoolExecutor(request.jobs) as pool:
        results = list(pool.map(_measure, targets, targets.values()))
    met = sum(not faults for _, faults in results)
    faults = [fault for _, faults in results for fault in faults]
    rows = [row for row, _ in results]
    return Outcome(f"{met} of {len(results)} builds meet their targets", faults, rows)


def _measure(name: str, target: Target) -> tuple[dict[str, Any], list[str]]:
    synthesis = ecp5.synthesise(verilog_for(target.design), target.top)
    size, raster = synthesis.resources, target.design.raster
    row = {
        "Build": name,
        "Picture": f"{raster.width}x{raster.height}",
        "Links": raster.links,
        "LUT4": size.lut4,
        "Registers": size.registers,
        "RAMs": size.rams,
        "Multipliers": size.multipliers,
        "Target": f"{target.most_luts:,} LUT4" if target.most_luts else f"{target.mhz:g} MHz",
        "Fmax, MHz": "not routed",
        "Seeds": "",
    }
    wanted, reached = {}, []
    if target.mhz is not None:
        wanted = ecp5.clock_targets(synthesis, target.mhz)
        reached = [ecp5.route(synthesis, target.mhz, seed).fmax_mhz for seed in _SEEDS]
        row["Fmax, MHz"] = f"{median(seed['clk'] for seed in reached):.1f}"
        row["Seeds"] = ", ".join(f"{seed['clk']:.1f}" for seed in reached)
    return row, [f"{name}: {fault}" for fault in target.misses(size.lut4, wanted, reached)]


def xilinx(request: Request) -> Outcome:
    """Yosys for the Xilinx 7 series: size alone"""
    builds = {
        name: target.design for name, target in FPGA_TARGETS.items() if target.top == "tcon_core"
    }
    builds = {"given": request.design} if request.design else builds
    with ThreadPoolExecutor(request.jobs) as pool:
        sizes = list(pool.map(lambda design: xc7.synthesise(verilog_for(design)), builds.values()))
    rows = [
        {
            "Build": name,
            "LUTs": one.luts,
            "Registers": one.registers,
            "RAMs": one.rams,
            "DSPs": one.dsps,
        }
        for name, one in zip(builds, sizes, strict=True)
    ]
    return Outcome(f"{len(rows)} builds synthesised", [], rows)


def asic(request: Request) -> Outcome:
    """NAND2-equivalent gates and RAM bits of each block, in the cells of --liberty"""
    rtl = verilog_for(request.design or FPGA_TARGETS["full"].design)
    liberty = find_liberty(request.liberty)
    mapped, modules = map_to_cells(rtl, liberty), dict(hierarchy(rtl, "tcon_top"))
    blocks = {
        module.name.removeprefix("tcon_"): mapped.size("tcon_top", path)
        for path, module in modules.items()
        if modules[path.rpartition("/")[0]].name in _HOLDERS
        and not module.name.startswith((*_HOLDERS, "tcon_cdc_", "tcon_delay_"))
    }
    whole = mapped.size("tcon_top")
    blocks |= {"all of tcon_core": mapped.size("tcon_core"), "all of tcon_top": whole}
    rows = [
        {"Block": name, "Gates": one.gates, "Flip-flops": one.flip_flops, "RAM bits": one.ram_bits}
        for name, one in blocks.items()
    ]
    return Outcome(
        f"{whole.gates:,} gates and {whole.ram_bits:,} RAM bits, {liberty.name}", [], rows
    )


def zone_gates(request: Request) -> Outcome:
    """The gates of tcon_core with 24 x 16 zones, and the zones' share of them"""
    rows, liberty = [], find_liberty(request.liberty)
    for design in ZONE_ASIC_BUILDS:
        mapped, raster = map_to_cells(verilog_for(design), liberty), design.raster
        whole = mapped.size("tcon_core")
        rows.append(
            {
                "Picture": f"{raster.width}x{raster.height}",
                "Links": raster.links,
                "Gates": whole.gates,
                **{part: mapped.size("tcon_core", at).gates for part, at in _ZONE_PARTS.items()},
                "RAM bits": whole.ram_bits,
            }
        )
    return Outcome(f"{len(rows)} builds, {liberty.name}", [], rows)


def tables(request: Request) -> Outcome:
    """The bits that each colour method stores, beside the patent's"""
    stored = {
        method: stored_bits(verilog_for(design_for(settings)))
        for method in PATENT_BITS
        for settings in [PROFILES["color-correction"].changed(color={"method": method})]
    }
    rows = [
        {
            "Method": method,
            "Patent": PATENT_BITS[method],
            "One curve": bits.one_curve,
            "Of which second offsets": bits.second_offsets,
            "RAM": bits.ram,
            "Registers": bits.registers,
        }
        for method, bits in stored.items()
    ]
    # To save memory is the point of the other two methods.
    faults = [
        f"{method} stores {bits.as_the_patent_counts} bits, against the patent's {patent}"
        for method, bits in stored.items()
        for patent in [PATENT_BITS[method]]
        if not patent / 2 <= bits.as_the_patent_counts <= 1.25 * patent
    ]
    summary = ", ".join(f"{method} {bits.one_curve:,}" for method, bits in stored.items())
    return Outcome(f"{summary} bits", faults, rows)
