"""The clocks that zone dimming takes."""

from tcon_spec.settings import Zones
from tcon_spec.timing import Raster
from tcon_spec.zones.solver import OFFSET_PASSES, STAGES
from tcon_spec.zones.tiling import sides_of
from tcon_spec.zones.weights import axis_of

LINE_GAP_CLOCKS = 10  # between the lines of a sweep
SWEEP_DRAIN_CLOCKS = 46
_ROW_LATENCY = 22
SWEEP_START_CLOCKS = 7
_FOLLOW_CLOCKS = 32  # for each LED's dwell and step


def row_clocks(zones: Zones) -> int:
    """To blend the rows of LEDs for one line."""
    across, down = axis_of(zones, zones.columns), axis_of(zones, zones.rows)
    return (zones.columns + across.reach) * down.taps + _ROW_LATENCY


def sweep_clocks(zones: Zones, points: int, lines: int) -> int:
    row = row_clocks(zones)
    line, last = (max(row, points + gap + 1) for gap in (LINE_GAP_CLOCKS, SWEEP_DRAIN_CLOCKS))
    return SWEEP_START_CLOCKS + row + (lines - 1) * line + last


def move_clocks(zones: Zones) -> int:
    """The length of a gradient descent pass, excluding its evaluation of the tiles."""
    return zones.count + sweep_clocks(zones, zones.columns, zones.rows)


def follow_clocks(zones: Zones) -> int:
    return _FOLLOW_CLOCKS * zones.count + 4


def solver_clocks(zones: Zones, raster: Raster, rounds: int) -> int:
    """From a frame's Decide step until its drive codes are ready."""
    survey = sweep_clocks(zones, *(side.tiles + 1 for side in sides_of(zones, raster)))
    descent = STAGES * rounds * (survey + move_clocks(zones))
    return descent + OFFSET_PASSES * survey + follow_clocks(zones)
