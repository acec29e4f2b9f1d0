"""What `auto` means, and the design that a build from `--rtl` will run."""

import shutil
from dataclasses import replace

from tb.builds import running_on
from tb.sequences.exercise import exercise_frames, quick_design
from tcon_spec.blocks import GAMMA_BUSES
from tcon_spec.design import Design, design_for
from tcon_spec.errors import InputError
from tcon_spec.programming import register_words
from tcon_spec.timing import ceil_div

# Icarus plays this many in about the time that Verilator takes to build.
_ICARUS_CLOCKS = 60_000
_SERIAL_CLOCKS = 8_000_000


def run_clocks(design: Design, frames: int) -> int:
    waits = bool(design.blocks & GAMMA_BUSES)
    power_up = design.clocks(design.settings.gamma.power_up_ms * 1e-3) * waits
    return power_up + frames * design.raster.frame_clocks


def added_clocks(build: Design, design: Design) -> int:
    """What `--rtl` adds: the frames that move every pin."""
    exercise = exercise_frames(build) * quick_design(build).raster.frame_clocks
    return design.raster.frame_clocks + exercise


def choose_simulator(asked: str, clocks: int) -> str:
    if asked != "auto":
        return asked
    can_compile, has_icarus = (bool(shutil.which(tool)) for tool in ("c++", "iverilog"))
    is_small = clocks <= _ICARUS_CLOCKS
    return "verilator" if can_compile and not (is_small and has_icarus) else "icarus"


def choose_entry(asked: str, simulator: str, clocks: int, own_rtl: bool) -> str:
    """Someone's own Verilog may differ in the deserialiser too, so that stays in."""
    if asked != "auto":
        return asked
    is_long = simulator == "verilator" and clocks > _SERIAL_CLOCKS
    return "words" if is_long and not own_rtl else "serial"


def reprogrammed(build: Design, design: Design, timing_is_free: bool) -> Design:
    """`design` on a build that may hold more blocks, whose work needs more blanking."""
    settings = replace(design.settings, build=build.settings.build)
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
