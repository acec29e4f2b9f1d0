"""The sharpening of KR101936679B1, which backs off rather than leave the range."""

import numpy as np

from models.pixels import Pixels, bands

_NINTH = 7282  # of 65536


def sharpen(frame: Pixels, strength: int, retries: int, low: int, high: int) -> Pixels:
    if strength == 0:
        return frame
    padded = np.pad(frame, ((1, 1), (1, 1), (0, 0)), mode="edge")
    result = np.empty(frame.shape, np.uint8)
    for rows in bands(frame):
        around = padded[rows.start : rows.stop + 2].astype(np.int16)
        columns = around[:-2] + around[1:-1] + around[2:]
        centre = frame[rows].astype(np.int16)
        detail = 9 * centre - columns[:, :-2] - columns[:, 1:-1] - columns[:, 2:]
        push = detail.astype(np.int32) * (strength * _NINTH)
        chosen = centre.copy()
        # From the weakest candidate to the strongest, so that the strongest one in range remains.
        for halvings in range(retries, -1, -1):
            tried = centre + ((push + (1 << 19 + halvings)) >> 20 + halvings).astype(np.int16)
            np.copyto(chosen, tried, where=(tried >= low) & (tried <= high))
        result[rows] = chosen
    return result
