"""Judges the contrast stretch of CN100435202C."""

import math

import numpy as np

from models.pixels import GREYS, Pixels
from scoreboards.compliance.luma import Luma
from scoreboards.compliance.verdict import OUTPUT_ERROR, Shown, Verdict, codes_near


def judge_equalisation(verdict: Verdict, strength: int, shown: Shown, cause: Pixels) -> None:
    """Each channel moves by the clip-limited equalisation of the luma of `cause`."""
    histogram = Luma(cause)
    limit = math.ceil(histogram.low.size / 256)
    fewest, most = (
        np.append(0, np.minimum(counts[1:], limit)).cumsum()
        for counts in (histogram.fewest, histogram.most)
    )
    # The offset rises with the pixels at or below a level, and falls with those above it.
    least, greatest = (
        strength * ((255 - GREYS) * below - GREYS * (above[-1] - above)) / (16 * 255 * limit)
        for below, above in ((fewest, most), (most, fewest))
    )
    lumas = np.array(Luma(shown.picture).candidates())
    low, high = least[lumas].min(axis=0)[..., None], greatest[lumas].max(axis=0)[..., None]
    bounds = codes_near(shown.picture + low, shown.picture + high)
    verdict.check_pixels("contrast", shown, *bounds)
    verdict.cover("contrast stretched", low.max() > 2 or high.min() < -2)


def judge_any_stretch(verdict: Verdict, shown: Shown) -> None:
    """All that the patent fixes: U and V are kept, and the new luma rises with the old."""
    assert shown.pixels is not None
    picture, pixels = shown.picture.astype(int), shown.pixels.astype(int)
    # The offsets that would explain each channel. A saturated one gives only a limit.
    least = np.where(pixels == 0, -255, pixels - picture - OUTPUT_ERROR).max(axis=2)
    most = np.where(pixels == 255, 255, pixels - picture + OUTPUT_ERROR).min(axis=2)
    low, high = (picture + each[..., None] for each in (most - OUTPUT_ERROR, most + OUTPUT_ERROR))
    fits = (least <= most)[..., None]
    bounds = np.where(fits, 0, low.clip(0, 255)), np.where(fits, 255, high.clip(0, 255))
    if not verdict.check_pixels("colour differences", shown, *bounds):
        return
    luma = Luma(shown.picture)
    reached = np.full(257, -255)  # by luma, the highest new luma of any darker pixel
    np.maximum.at(reached, luma.high + 1, luma.low + least)
    falls = luma.high + most < np.maximum.accumulate(reached)[luma.low]
    text = f"a luma of {luma.low[falls][:1].sum()} comes out darker than a lower one"
    verdict.check("monotonic stretch", shown, not falls.any(), text)
    verdict.cover("contrast stretched", least.max() > 1 or most.min() < -1)
