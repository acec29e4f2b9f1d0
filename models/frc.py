"""Frame rate control, from KR20030092562A: 10-bit codes onto an 8-bit or 6-bit panel."""

import numpy as np

from models.pixels import GREYS, Integers, Pixels, bands

_SPATIAL_RANKS = np.array([[0, 2], [3, 1]])


def ranks(mode: str, frame_number: int) -> Integers:
    """[y mod 2, x mod 2]. A pixel is raised if its two low bits are above its rank."""
    if mode == "off":
        return np.ones((2, 2), np.int64)
    phase = frame_number + (frame_number >> 2) if mode == "temporal" else 0
    return (_SPATIAL_RANKS + phase) % 4


def quantise(codes: Integers, rank: int, bits: int) -> Integers:
    """The values on the pins. Six bits leave in the top of the eight."""
    wide = codes if bits == 8 else (codes + 2) >> 2
    level = (wide >> 2) + ((wide & 3) > rank)
    return level if bits == 8 else np.minimum(level, 63) << 2


def dither(frame: Pixels, codes: Integers, mode: str, bits: int, frame_number: int) -> Pixels:
    """Map each sub-pixel through `codes` ([grey, channel]) and back to the panel's bits."""
    if bits == 8 and (codes == 4 * GREYS[:, None]).all():
        return frame
    table = np.array([quantise(codes.T, rank, bits) for rank in range(4)], np.uint8).ravel()
    rank_along_rows = ranks(mode, frame_number)[:, np.arange(frame.shape[1]) % 2]
    starts = (256 * (3 * rank_along_rows[:, :, None] + np.arange(3))).astype(np.uint16)
    result = np.empty(frame.shape, np.uint8)
    for rows in bands(frame):
        for parity in (0, 1):
            result[rows][parity::2] = table.take(starts[parity] + frame[rows][parity::2])
    return result
