"""The test patterns that the hardware can put in place of its input."""

import numpy as np

from models.pixels import Pixels


def pattern(name: str, width: int, height: int) -> Pixels:
    x, y = np.arange(width)[None, :, None], np.arange(height)[:, None, None]
    if name == "white":
        values = np.array(255)
    elif name == "ramp":
        values = x % 256
    elif name == "checker":
        values = np.where((x & 8) != (y & 8), np.uint8(255), np.uint8(0))
    else:
        off_bit = np.array([2, 4, 1])  # of the bar's number, for red, green and blue
        values = np.where((x >> 5) & off_bit, 0, 255)
    return np.broadcast_to(values.astype(np.uint8), (height, width, 3)).copy()
