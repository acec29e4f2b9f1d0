"""Artefacts that PSNR averages away: worst-case clipping, colour shift and flicker.

Each compares the input with the displayed picture, rounded to integer grey levels.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from models import histogram, optics
from models.color_difference import ciede2000, lab
from models.pixels import Pixels, bands, channel_maximum
from tcon_spec import curves
from tcon_spec.curves import Reals
from tcon_spec.settings import Panel

_MOST_MEASURED = 1 << 15  # of the pixels that changed most
_MOST_SAMPLED = 1 << 14  # of the rest
_GOLDEN = (math.sqrt(5) - 1) / 2  # its multiples do not alias with any periodic pattern


@dataclass(frozen=True)
class Harm:
    greys_lost: int  # grey levels, of the worst sub-pixel
    ciede2000: float  # the 99.9th percentile over the pixels
    # The largest change since the previous frame of a pixel whose input did not change.
    brightened: int
    darkened: int

    @property
    def flicker(self) -> int:
        return max(self.brightened, self.darkened)


class HarmMeter:
    """Measures a run's frames in order. It keeps a reference to the last, which must not change."""

    def __init__(self, panel: Panel) -> None:
        self._panel = panel
        self._last: tuple[Pixels, Pixels] | None = None

    def measure(self, source: Pixels, pixels: Pixels, greys: Reals) -> Harm:
        """`greys` is from `optics.shown_greys`."""
        return self.measure_shown(source, optics.shown_picture(pixels, greys))

    def measure_shown(self, source: Pixels, shown: Pixels) -> Harm:
        last, self._last = self._last, (source, shown)
        moved = _moved(*last, source, shown) if last else (0, 0)
        gaps, lost = _gaps(source, shown)
        return Harm(lost, _color_shift(self._panel, source, shown, gaps), *moved)


def color_shift(panel: Panel, source: Pixels, shown: Pixels) -> float:
    """The 99.9th percentile of CIEDE2000, with sRGB's primaries and the panel's curve.

    It is exact unless very many pixels changed. Those that changed least are then sampled.
    """
    return _color_shift(panel, source, shown, _gaps(source, shown)[0])


def _gaps(source: Pixels, shown: Pixels) -> tuple[NDArray[np.uint8], int]:
    """The largest change of any channel of each pixel, and the most that any sub-pixel lost."""
    gaps, lost = np.empty(source.shape[:2], np.uint8), 0
    for rows in bands(source):
        higher = np.maximum(source[rows], shown[rows])
        losses = higher - shown[rows]
        lost = max(lost, int(losses.max()))
        higher -= source[rows]
        higher |= losses
        gaps[rows] = channel_maximum(higher)
    return gaps, lost


def _color_shift(panel: Panel, source: Pixels, shown: Pixels, gaps: NDArray[np.uint8]) -> float:
    at_least = np.append(histogram.count(gaps)[::-1].cumsum()[::-1], 0)  # pixels, by gap
    allowed = gaps.size // 1000
    if at_least[1] <= allowed:
        return 0.0
    wide = int(np.argmax(at_least[1:] <= _MOST_MEASURED)) + 1
    places, run = np.flatnonzero(gaps >= wide), gaps.ravel()
    narrow = int(at_least[1] - at_least[wide])
    if 4 * narrow > gaps.size > 4 * _MOST_SAMPLED:  # quicker than listing them all
        sample = _spread_over(gaps.size, _MOST_SAMPLED * gaps.size // narrow)
        sample = sample[(run.take(sample) > 0) & (run.take(sample) < wide)]
    else:
        sample = np.flatnonzero((gaps > 0) & (gaps < wide))
        sample = sample[_spread_over(narrow, min(narrow, _MOST_SAMPLED))]
    weights = np.repeat([1, narrow / max(1, len(sample))], [len(places), len(sample)])
    places, light = np.append(places, sample), curves.light(panel).astype(np.float32)
    colors = (each.reshape(-1, 3).take(places, axis=0).T for each in (source, shown))
    shifts = ciede2000(*(lab(light.take(each)) for each in colors))
    order = shifts.argsort()[::-1]
    passed = np.searchsorted(weights[order].cumsum(), allowed, "right")
    return float(shifts[order[min(int(passed), len(order) - 1)]])


def _spread_over(length: int, count: int) -> NDArray[np.intp]:
    """So many indices, spread evenly; all of them if `count` is `length`."""
    steps = np.arange(count)
    turns = steps * _GOLDEN
    return ((steps + (turns - np.floor(turns))) * (length / max(1, count))).astype(np.intp)


def _moved(old_source: Pixels, old_shown: Pixels, source: Pixels, shown: Pixels) -> tuple[int, int]:
    up = down = 0
    for rows in bands(source):
        old, new = old_shown[rows], shown[rows]
        is_same = (old_source[rows] == source[rows]).view(np.uint8)
        higher = np.maximum(old, new)
        rises, falls = (higher - old) * is_same, (higher - new) * is_same
        if rises.max() > up or falls.max() > down:  # only then do whole pixels need a look
            is_still = 1 - channel_maximum(1 - is_same)
            up = max(up, int((channel_maximum(rises) * is_still).max()))
            down = max(down, int((channel_maximum(falls) * is_still).max()))
    return up, down
