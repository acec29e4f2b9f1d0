"""The position in a line of each control pulse for the panel's drivers."""

from typing import NamedTuple

from tcon_spec.errors import InputError
from tcon_spec.settings import Drive
from tcon_spec.timing import Raster

LEAD_CLOCKS = 2  # a line's count starts this long before its first pixel, so SSP can lead it
BALANCE_LIMIT_BITS = 3  # the DC balance remembers up to 2**3 frame times


class Pulse(NamedTuple):
    """In clocks from a line's first pixel. A pulse may run on into the next line."""

    start: int
    width: int


def drive_pulses(drive: Drive, raster: Raster) -> dict[str, Pulse]:
    """The pulses `hs`, `ssp`, `soe`, `gsp`, `gsc`, `goe`, and `pol`, which has only a start."""
    latch = raster.active + 2
    latch_width = (raster.h_total - raster.active) // 4
    automatic = {
        "ssp": Pulse(-1, 1),
        "soe": Pulse(latch, latch_width),
        "gsp": Pulse(latch // 2, raster.h_total),
        "gsc": Pulse(latch, raster.h_total // 2),
        "goe": Pulse(latch - 1, latch_width + 2),
        "pol": Pulse(raster.active, 1),
    }
    last_start = raster.h_total - LEAD_CLOCKS - 1
    if raster.hsync_start > last_start:
        raise InputError(
            f"video.timing: the horizontal sync and back porch need {LEAD_CLOCKS + 1} clocks, "
            f"and they have {raster.h_total - raster.hsync_start}"
        )
    pulses = {"hs": Pulse(raster.hsync_start, raster.hsync_width)}
    for name, default in automatic.items():
        start, width = getattr(drive, f"{name}_start"), getattr(drive, f"{name}_width", None)
        pulse = Pulse(default.start if start is None else start, width or default.width)
        # Only GSP may last a whole line: the others start again in the next.
        widest = raster.h_total if name == "gsp" else raster.h_total - 1
        if pulse.start > last_start:
            raise InputError(f"drive.{name}_start: this timing allows up to {last_start}")
        if pulse.width > widest:
            raise InputError(f"drive.{name}_width: this timing allows up to {widest}")
        pulses[name] = pulse
    if not 0 <= pulses["gsc"].start - pulses["gsp"].start < pulses["gsp"].width:
        raise InputError("drive.gsp_start: GSP must be high over the first line's GSC rising edge")
    return pulses
