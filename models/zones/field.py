"""The backlight at given positions, in the hardware's integer arithmetic."""

import numpy as np

from models.pixels import Integers
from tcon_spec.zones.spread import FULL_LEVEL
from tcon_spec.zones.weights import SCALE_BITS, WEIGHT_BITS, Axis


class Blend:
    """Blends the LEDs along one axis, at fixed positions."""

    def __init__(self, axis: Axis, places: Integers) -> None:
        # Every product and sum is an integer below 2^53, so floating point is exact.
        self._weights = axis.weights_at(places).T.astype(np.float64, order="C")
        self._scales = axis.scales_at(places)

    def of(self, levels: Integers) -> Integers:
        """From [..., LED] to [..., place]."""
        sums = (levels @ self._weights).astype(np.int64)
        sums >>= WEIGHT_BITS - 1
        sums *= self._scales
        sums >>= SCALE_BITS + 1
        return np.minimum(sums, FULL_LEVEL, out=sums)


def field(levels: Integers, across: Blend, down: Blend) -> Integers:
    return across.of(down.of(levels.T).T)


def levels_of(drives: Integers) -> Integers:
    """From drive codes (0 to 255, roughly linear in grey levels) to light (0 to 65535)."""
    return drives * (drives + 2)
