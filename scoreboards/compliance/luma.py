"""The luma values, and so the histograms, that a correct implementation may find in a picture."""

from functools import cached_property

import numpy as np

from models.pixels import Integers, Pixels
from scoreboards.compliance.verdict import EPSILON

BT601 = (0.299, 0.587, 0.114)
BT709 = (0.2126, 0.7152, 0.0722)
WEIGHT_ERROR = 1 / 256


class Luma:
    """Weights that sum to 1, each within WEIGHT_ERROR, and a truncated or rounded sum.

    The weights' errors sum to 0, so they move the luma by at most WEIGHT_ERROR times the spread
    of a pixel's channels. A grey pixel's luma is therefore exact.
    """

    def __init__(self, picture: Pixels, weights: tuple[float, ...] = BT601) -> None:
        self._picture = picture
        self.real = picture @ np.array(weights)
        error = np.ptp(picture, axis=2) * WEIGHT_ERROR
        self.low = np.floor(self.real - error + EPSILON).clip(0, 255).astype(np.int64)
        self.high = np.floor(self.real + error + 0.5).clip(0, 255).astype(np.int64)

    @property
    def is_exact(self) -> bool:
        return np.array_equal(self.low, self.high)

    @cached_property
    def fewest(self) -> Integers:
        """By bin, the pixels that must fall in it."""
        return np.bincount(self.low[self.low == self.high], minlength=256)

    @cached_property
    def most(self) -> Integers:
        """By bin, the pixels that may fall in it."""
        enter = np.bincount(self.low.ravel(), minlength=257)
        leave = np.bincount(self.high.ravel() + 1, minlength=257)
        return (enter - leave).cumsum()[:256]

    @cached_property
    def colors(self) -> tuple[Integers, Integers]:
        """Each colour's pixel count and lowest luma. Its pixels share a bin, whichever that is."""
        words = self._picture.reshape(-1, 3) @ np.array([1 << 16, 1 << 8, 1])
        _, first, counts = np.unique(words, return_index=True, return_counts=True)
        return counts, self.low.ravel()[first]

    def candidates(self) -> list[Integers]:
        """Pictures of luma that, between them, give each pixel every value that it may have."""
        steps = range(int((self.high - self.low).max()) + 1)
        return [np.minimum(self.low + step, self.high) for step in steps]
