"""The `quality` policy: the lowest knee that meets the PSNR floor and the clip limit."""

import math
from decimal import Decimal

import numpy as np

from models.pixels import GREYS, Integers

# [g, v]: the squared error of grey level v when everything above g is clipped.
_CLIPPING_ERROR = np.maximum(GREYS[None, :] - GREYS[:, None], 0) ** 2


def error_budget(psnr: float, sub_pixels: int) -> int:
    """The squared error that clipping may add to a frame. The level map's rounding takes 0.25."""
    mean_squared_error = 255**2 / Decimal(10) ** (Decimal(str(psnr)) / 10)
    return math.floor(sub_pixels * (mean_squared_error - Decimal("0.25")))


def clipping_errors(histogram: Integers) -> Integers:
    """The frame's squared error at each knee."""
    return _CLIPPING_ERROR @ histogram


def knee(histogram: Integers, psnr: float, clip_limit: int = 255) -> int:
    allowed = clipping_errors(histogram) <= error_budget(psnr, int(histogram.sum()))
    highest = int(GREYS[histogram > 0].max(initial=0))
    return max(int(allowed.argmax()), highest - clip_limit)
