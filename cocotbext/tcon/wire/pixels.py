"""Parallel video: a pixel is 24 bits, red highest, and a clock's leftmost pixel is lowest."""

import numpy as np
from numpy.typing import NDArray

from cocotbext.tcon.transactions import Pixels

PIXEL_BITS = 24


def pack_clocks(pixels: Pixels) -> list[int]:
    """The bus's value on each clock, from (clocks, links, 3)."""
    return [int.from_bytes(clock.tobytes(), "little") for clock in pixels[:, :, ::-1]]


def split_clocks(values: list[int], links: int) -> NDArray[np.uint32]:
    """A word for each pixel, from the bus's value on each clock."""
    shifts = range(0, PIXEL_BITS * links, PIXEL_BITS)
    return np.array([value >> shift & 0xFFFFFF for value in values for shift in shifts], np.uint32)


def unpack_words(words: NDArray[np.uint32]) -> Pixels:
    """(pixels, 3), from a contiguous array with a word for each."""
    channels = words.view(np.uint8).reshape(-1, 4)
    pixels = np.empty((len(channels), 3), np.uint8)
    for channel in range(3):
        pixels[:, channel] = channels[:, 2 - channel]
    return pixels
