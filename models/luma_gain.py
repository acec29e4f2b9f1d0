"""The `luma` compensation of CN101388183A: one gain for a pixel's three channels."""

import numpy as np

from models.luma import y601
from models.pixels import GREYS, Integers, Pixels, map_by_luma
from models.rounding import divide_rounding

_RECIPROCALS = np.array([0] + [divide_rounding(1 << 17, luma) for luma in range(1, 256)])


def gain_table(levels: Integers) -> Integers:
    """[Y601, channel], from the level map."""
    gains = (levels * _RECIPROCALS + 64) >> 7
    gains[0] = 1024
    return np.minimum(255, (np.outer(gains, GREYS) + 512) >> 10)


def compensate(frame: Pixels, levels: Integers) -> Pixels:
    return map_by_luma(frame, y601(frame), gain_table(levels))
