"""The solver's constants. Logarithms are base 2, in sixteenths."""

import math

from tcon_spec.settings import Backlight

FINE_BITS = 4  # fraction bits of a drive code during gradient descent
STAGES = 6
# By round count and stage. The largest step is 128 >> shift: fewer rounds need larger steps.
STAGE_SHIFTS = (
    *[(0, 1, 2, 3, 4, 5)] * 2,
    *[(1, 2, 3, 4, 5, 6)] * 2,
    (2, 3, 4, 5, 6, 7),
    *[(3, 3, 4, 4, 5, 7)] * 3,
)
MULTIPLIER_STEP = 4
USUAL_ROUNDS = 7
OFFSET_PASSES = 10  # one per bit of the offset, which is in quarters of a drive code

GRADIENT_UNIT_BITS, GRADIENT_WIDTH = 8, 16  # a gradient of 2^8 leaves a drive code unchanged
ERROR_BITS = 8  # fraction bits of a sum of squared errors
RESERVE = 1  # of the mean squared error, for the compensation's rounding
# The barrier gradient, which enforces the clip limit, doubles with each grey level.
BARRIER_SLOPE_BITS, BARRIER_AT_LIMIT = 3, 176
MAX_LOG_GRADIENT = 255
LIMIT_SLACK = 1  # grey levels beyond the clip limit; global dimming also loses this to rounding

# Log and antilog tables for the five bits below a leading one. Both round up.
LOGARITHMS = tuple(math.ceil(16 * math.log2(1 + (bits + 1) / 32)) for bits in range(32))
POWERS = tuple(math.ceil(32 * 2 ** (step / 16)) for step in range(16))

_BEND = 16 / math.log(2)  # in grey levels; beyond this depth the peak is not the worst sub-pixel


def _excess(depth: int, slope: bool) -> int:
    """The logarithm of 8 times a sub-pixel's error bound, minus the depth in half grey levels."""
    greys = min(max(depth, 1) / 2, _BEND)
    value = 2 * greys if slope else greys**2
    return math.ceil(16 * math.log2(8 * value) - 2 * greys)


# Indexed by depth in half grey levels; the last entry covers all greater depths.
ERROR_CURVE = tuple(_excess(depth, slope=False) for depth in range(48))
SLOPE_CURVE = tuple(_excess(depth, slope=True) for depth in range(48))
# By sixteenths of the knee's range: the knee's slope against light, relative to white's.
STEEPNESS = tuple(round(-16 * 1.2 * math.log2((part + 0.5) / 16)) for part in range(16))


def level_of(drive: int) -> int:
    return drive * (drive + 2)


# By `backlight.floor`
LOWEST_DRIVES = tuple(
    next(drive for drive in range(256) if level_of(drive) >= 257 * max(1, floor))
    for floor in range(256)
)


def error_budget(backlight: Backlight, pixels: int) -> int:
    return max(0, math.floor(3 * pixels * (255**2 / 10 ** (backlight.psnr / 10) - RESERVE)))


def pixel_gradient(psnr: float, leds: int) -> float:
    """One pixel's gradient on each LED, when a flat white frame uses the whole budget."""
    greys = 255 / math.pow(10, psnr / 20)
    return 3 / leds * 8 * 2 * greys


def highest_multiplier(backlight: Backlight, pixels: int, leds: int) -> int:
    """The Lagrange multiplier of a flat white frame. As a cap, it limits darker frames' loss."""
    return max(0, round(16 * math.log2(pixels * pixel_gradient(backlight.psnr, leds))))
