"""Judges the range compression and the sharpening of KR101936679B1."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from models.pixels import Pixels
from scoreboards.compliance.luma import BT709, Luma
from scoreboards.compliance.verdict import EPSILON, OUTPUT_ERROR, Shown, Verdict, span
from tcon_spec.curves import Reals
from tcon_spec.settings import Oled

APL_ERROR = 1  # grey levels: an average may be kept as a whole number

_Mask = NDArray[np.bool_]


def judge_oled(verdict: Verdict, oled: Oled, shown: Shown, cause: Pixels | None) -> None:
    """Finds the range that the pixels show, so that a wrong range is not also wrong sharpening."""
    assert shown.pixels is not None
    lows, shifts = ([0], [0]) if cause is None else _shifts(cause, oled.max_shift)
    highs = [255 - shift for shift in reversed(shifts)]
    frame = _Frame(oled, shown.picture, shown.pixels)
    low, high = min(product(lows, highs), key=lambda ends: frame.wrong(*ends).sum())
    if frame.wrong(low, high).any():
        fitting = (ends for ends in frame.likely_ranges() if not frame.wrong(*ends).any())
        low, high = next(fitting, (low, high))
    text = (
        f"expected black at {span(lows[0], lows[-1])} and white at {span(highs[0], highs[-1])}, "
        f"and the pixels fit {low} and {high}"
    )
    verdict.check("range", shown, low in lows and high in highs, text)
    wrong, context = frame.wrong(low, high), f" in the range {low} to {high}"
    tries = list(frame.tries(low, high))
    # For the message, the try that exact arithmetic takes.
    taken = [(value >= low) & (value <= high) for value, _, _ in tries]
    value, error = (np.select(taken, [each[n] for each in tries]) for n in range(2))
    lowest = np.where(wrong, np.ceil(value - error).clip(low), 0)
    highest = np.where(wrong, np.floor(value + error).clip(None, high), 255)
    is_flat = wrong & (frame.differing == 0) if oled.sharpen else wrong
    check = "sharpening" if oled.sharpen and not is_flat.any() else "compression"
    verdict.check_pixels(check, shown, lowest, highest, context)
    verdict.cover("black raised", low and (shown.picture == 0).any())
    verdict.cover("white lowered", high < 255 and (shown.picture == 255).any())
    verdict.cover("unequal shifts", abs(low - (255 - high)) > 1)
    is_only = np.sum([possible for _, _, possible in tries], axis=0) == 1
    for halvings, (_, _, possible) in enumerate(tries):
        name = (
            "left unsharpened" if halvings == len(tries) - 1 else f"sharpened, try {halvings + 1}"
        )
        verdict.cover(name, (possible & is_only & (frame.differing > 0)).any())


def _shifts(cause: Pixels, max_shift: int) -> list[list[int]]:
    """The whole shifts that are allowed for the dark end, and for the bright end."""
    luma, allowed = Luma(cause, BT709), []
    # The dark average is the bright average of the negative picture, and the shift is symmetric.
    for low, high in ((255 - luma.high, 255 - luma.low), (luma.low, luma.high)):
        least, most = _least_average(low, high) - APL_ERROR, _most_average(low, high) + APL_ERROR
        apls = np.clip([least, most, np.clip(127.5, least, most)], 0, 255)
        real = 2 * max_shift * np.minimum(apls, 255 - apls) / 255
        allowed.append(list(range(math.floor(real.min()), math.ceil(real.max()) + 1)))
    return allowed


def _least_average(low: NDArray[np.int64], high: NDArray[np.int64]) -> float:
    """A lower bound on Σg²/Σg, with each g between `low` and `high`."""
    return float((low**2).sum() / max(1, high.sum()))


def _most_average(low: NDArray[np.int64], high: NDArray[np.int64]) -> float:
    return float(min(high.max(), (high**2).sum() / max(1, low.sum())))


class _Frame:
    def __init__(self, oled: Oled, picture: Pixels, pixels: Pixels) -> None:
        self._oled, self._picture, self._pixels = oled, picture / 255, pixels
        around = _neighbourhoods(picture)
        self._blurred = around.mean(axis=(3, 4)) / 255
        self.differing = (around != picture[..., None, None]).sum(axis=(3, 4))

    def tries(self, low: int, high: int) -> Iterator[tuple[Reals, Reals, _Mask]]:
        """Each strength's value, its error bound and where it may be chosen; then the fall-back."""
        compressed = low + (high - low) * self._picture
        detail = (high - low) * (self._picture - self._blurred)
        is_open = np.ones(detail.shape, bool)  # every stronger try may have left the range
        for halvings in range(self._oled.retries + 1 if self._oled.sharpen else 0):
            strength = self._oled.sharpen / 16 / 2**halvings
            value = compressed + strength * detail
            # The errors of the centre, the neighbours that differ from it, the mean and the sum
            error = 1 + strength * (2 * self.differing / 9 + 1) + (self.differing > 0)
            error = error * OUTPUT_ERROR + EPSILON
            yield value, error, is_open & (value >= low - error) & (value <= high + error)
            is_open = is_open & ((value < low + error) | (value > high - error))
        yield compressed, np.full(detail.shape, OUTPUT_ERROR + EPSILON), is_open

    def wrong(self, low: int, high: int) -> _Mask:
        pixels = self._pixels
        fits = [may & (abs(pixels - value) <= error) for value, error, may in self.tries(low, high)]
        return ~np.any(fits, axis=0) | (pixels < low) | (pixels > high)

    def likely_ranges(self) -> list[tuple[int, int]]:
        """Those near a straight line through the blurred input and output, the nearest first."""
        blurred = _neighbourhoods(self._pixels).mean(axis=(3, 4)).ravel()
        weights = np.column_stack([1 - self._blurred.ravel(), self._blurred.ravel()])
        if np.ptp(self._blurred) < 0.25:  # too flat to show both ends
            return []
        low, high = np.linalg.lstsq(weights, blurred)[0].round().astype(int).tolist()
        near = product((0, -1, 1, -2, 2, 3), (0, 1, -1, 2, -2, -3))
        return [(low + a, high + b) for a, b in near if 0 <= low + a < high + b <= 255]


def _neighbourhoods(picture: Pixels) -> Pixels:
    padded = np.pad(picture, ((1, 1), (1, 1), (0, 0)), mode="edge")
    return sliding_window_view(padded, (3, 3), axis=(0, 1))
