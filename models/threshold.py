"""The `threshold` policy of KR20090031199A and CN101388183A."""

import math

import numpy as np

from models.pixels import Integers
from models.rounding import share_of
from tcon_spec.settings import Backlight


def threshold_counts(backlight: Backlight, pixels: int) -> tuple[int, int]:
    """The most pixels that clear a bin's flag, and the fewest that set it."""
    return (
        math.floor(share_of(backlight.low_threshold, pixels)),
        math.ceil(share_of(backlight.high_threshold, pixels)),
    )


class Threshold:
    """A flag for each grey level, with hysteresis between the two thresholds."""

    def __init__(self) -> None:
        self.flags = np.ones(256, bool)

    def knee(self, histogram: Integers, backlight: Backlight) -> int:
        low, high = threshold_counts(backlight, int(histogram.sum()))
        self.flags = (histogram >= high) | (self.flags & (histogram > low))
        return int(np.flatnonzero(self.flags)[-1]) if self.flags.any() else 255
