"""The range compression of KR101936679B1: both ends move in, by two weighted APLs."""

from fractions import Fraction

from models.pixels import GREYS, Integers, Pixels, map_channels
from models.rounding import divide_rounding


def weighted_apls(histogram: Integers) -> tuple[Fraction, Fraction]:
    """The average Y709 weighted toward the dark, and toward the bright."""

    def average(weights: Integers, with_no_weight: int) -> Fraction:
        total = int(histogram @ weights)
        if not total:
            return Fraction(with_no_weight)
        return Fraction(int(histogram @ (weights * GREYS)), total)

    return average(255 - GREYS, 255), average(GREYS, 0)


def oled_shift(apl: Fraction, max_shift: int) -> int:
    """A triangle: none at black and white, `max_shift` halfway."""
    shift = 2 * max_shift * min(apl, 255 - apl) / 255
    return divide_rounding(shift.numerator, shift.denominator)


def oled_range(histogram: Integers, max_shift: int) -> tuple[int, int]:
    dark, bright = weighted_apls(histogram)
    return oled_shift(dark, max_shift), 255 - oled_shift(bright, max_shift)


def compress(frame: Pixels, low: int, high: int) -> Pixels:
    return map_channels(frame, low + divide_rounding((high - low) * GREYS, 255))
