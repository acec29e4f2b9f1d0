"""Parallel video: a pixel is 24 bits, red highest, and a clock's leftmost pixel is lowest."""

import numpy as np
from numpy.typing import NDArray

from cocotbext.tcon.transactions import Pixels


def unpack_words(words: NDArray[np.uint32]) -> Pixels:
    """(pixels, 3), from a contiguous array with a word for each."""
    channels = words.view(np.uint8).reshape(-1, 4)
    pixels = np.empty((len(channels), 3), np.uint8)
    for channel in range(3):
        pixels[:, channel] = channels[:, 2 - channel]
    return pixels
