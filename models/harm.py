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

_MOST_MEASURED = 1 << 15  # pixels of each kind: those that changed most, and a sample of the rest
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
        lost = max(int(_excess(source[rows], shown[rows]).max()) for rows in bands(source))
        return Harm(lost, color_shift(self._panel, source, shown), *moved)


def color_shift(panel: Panel, source: Pixels, shown: Pixels) -> float:
    """The 99.9th percentile of CIEDE2000, with sRGB's primaries and the panel's curve.

    It is exact unless very many pixels changed. Those that changed least are then sampled.
    """
    gaps = np.empty(source.shape[:2], np.uint8)
    for rows in bands(source):
        gaps[rows] = channel_maximum(_gap(source[rows], shown[rows]))
    at_least = np.append(histogram.count(gaps)[::-1].cumsum()[::-1], 0)  # pixels, by gap
    allowed = gaps.size // 1000
    if at_least[1] <= allowed:
        return 0.0
    wide = int(np.argmax(at_least[1:] <= _MOST_MEASURED)) + 1
    share = _MOST_MEASURED / max(_MOST_MEASURED, at_least[1] - at_least[wide])
    before, after, stands_for = [], [], []
    for rows in bands(source):
        changed = np.flatnonzero(gaps[rows])
        is_wide = gaps[rows].take(changed) >= wide
        for places, weight in (changed[is_wide], 1.0), _sample(changed[~is_wide], share):
            before.append(source[rows].reshape(-1, 3).take(places, axis=0))
            after.append(shown[rows].reshape(-1, 3).take(places, axis=0))
            stands_for.append(np.full(len(places), weight))
    light = curves.light(panel).astype(np.float32)
    shifts = ciede2000(*(lab(light.take(np.concatenate(each).T)) for each in (before, after)))
    order = shifts.argsort()[::-1]
    passed = np.searchsorted(np.concatenate(stands_for)[order].cumsum(), allowed, "right")
    return float(shifts[order[min(int(passed), len(order) - 1)]])


def _sample(places: NDArray[np.intp], share: float) -> tuple[NDArray[np.intp], float]:
    """About this share of them, spread evenly, and how many each one stands for."""
    count = math.ceil(share * len(places))
    if count == len(places):
        return places, 1.0
    weight, steps = len(places) / count, np.arange(count)
    return places[((steps + steps * _GOLDEN % 1) * weight).astype(np.intp)], weight


def _moved(old_source: Pixels, old_shown: Pixels, source: Pixels, shown: Pixels) -> tuple[int, int]:
    up = down = 0
    for rows in bands(source):
        old, new = old_shown[rows], shown[rows]
        is_still = channel_maximum(old_source[rows] ^ source[rows]) == 0
        if is_still.any():
            up = max(up, int((channel_maximum(_excess(new, old)) * is_still).max()))
            down = max(down, int((channel_maximum(_excess(old, new)) * is_still).max()))
    return up, down


def _excess(one: Pixels, other: Pixels) -> Pixels:
    return np.maximum(one, other) - other


def _gap(one: Pixels, other: Pixels) -> Pixels:
    return np.maximum(one, other) - np.minimum(one, other)
