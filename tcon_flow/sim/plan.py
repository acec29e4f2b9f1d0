"""Everything that `tcon sim` decides before it builds a simulator."""

import shutil
from dataclasses import dataclass, replace

from tb.builds import can_run, running_on
from tb.sequences.exercise import exercise_clocks
from tcon_flow.inputs.request import Clip, RunRequest
from tcon_spec.blocks import GAMMA_BUSES
from tcon_spec.design import Design, design_for, shortest_timing
from tcon_spec.errors import InputError
from tcon_spec.programming import register_words
from tcon_spec.timing import ceil_div

# Icarus simulates this many in about the time that Verilator takes to build.
_ICARUS_CLOCKS = 60_000
_SERIAL_CLOCKS = 8_000_000


@dataclass(frozen=True)
class Plan:
    """How one clip is simulated.

    build: what the Verilog was generated for.
    design: what its registers are programmed with for the clip.
    every_pin: go on after the clip until every block has run and every pin has toggled.
    """

    build: Design
    design: Design
    every_pin: bool = False
    simulator: str = "verilator"
    entry: str = "serial"


def plan_run(request: RunRequest, clip: Clip, simulator: str, entry: str) -> Plan:
    """Fit the clip to the build, and resolve `auto` from the run's estimated length."""
    design, own_rtl = clip.design, request.rtl is not None
    build = request.build or design
    if build != design:
        design = _reprogrammed(build, design, request.settings.video.timing is None)
    clocks = clip.count * design.raster.frame_clocks
    if design.blocks & GAMMA_BUSES:
        clocks += design.clocks(design.settings.gamma.power_up_ms * 1e-3)
    if own_rtl:
        clocks += design.raster.frame_clocks + exercise_clocks(build)
    if simulator == "auto":
        simulator = "verilator" if repays_compiling(clocks) else "icarus"
    if entry == "auto":  # a user's Verilog keeps its deserialiser, which may have been edited
        is_long = simulator == "verilator" and clocks > _SERIAL_CLOCKS
        entry = "words" if is_long and not own_rtl else "serial"
    return Plan(build, design, own_rtl, simulator, entry)


def repays_compiling(clocks: int) -> bool:
    """Whether Verilator is the better of the installed simulators for a run of this length."""
    suits_icarus = clocks <= _ICARUS_CLOCKS and shutil.which("iverilog")
    return bool(shutil.which("c++")) and not suits_icarus


def _reprogrammed(build: Design, design: Design, timing_is_free: bool) -> Design:
    """`design` on a build that may hold more blocks, which need more vertical blanking."""
    settings = replace(design.settings, build=build.settings.build)
    if timing_is_free and settings.dims_zones and not can_run(build, settings):
        size = design.raster.timing.width, design.raster.height  # its lines are too long
        settings = settings.changed(video={"timing": shortest_timing(settings, *size)})
    fitted = running_on(build, Design(settings))
    if fitted.blocks != design.blocks:
        raster, needed = fitted.raster, fitted.work_clocks + fitted.gamma_update_clocks
        short = max(
            needed - raster.blanking_clocks,
            needed + fitted.gamma_store_clocks - raster.frame_clocks,
        )
        if short > 0 and not timing_is_free:
            raise InputError(
                f"video.timing: this build needs {short} more clocks of vertical blanking"
            )
        back = raster.timing.v_back + max(0, ceil_div(short, raster.h_total))
        longer = settings.changed(video={"timing": replace(raster.timing, v_back=back)})
        fitted = running_on(build, design_for(longer))
    register_words(build, fitted)  # refuses what the build cannot run
    return fitted
