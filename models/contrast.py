"""The contrast stretch of CN100435202C: clip-limited histogram equalisation of luma."""

import numpy as np

from models.luma import y601
from models.pixels import GREYS, Integers, Pixels, map_by_luma
from tcon_spec.timing import ceil_div


def contrast_curve(histogram: Integers, strength: int) -> Integers:
    """The offset added to each Y601 value."""
    limit = ceil_div(int(histogram.sum()), 256)
    clipped = np.minimum(histogram, limit)
    clipped[0] = 0
    below = clipped.cumsum()
    divisor = 16 * 255 * limit
    return (strength * (255 * below - GREYS * below[255]) + divisor // 2) // divisor


def stretch(frame: Pixels, offsets: Integers) -> Pixels:
    if not offsets.any():
        return frame
    return map_by_luma(frame, y601(frame), np.clip(offsets[:, None] + GREYS, 0, 255))
