"""KR101936679B1: the range narrows with the picture level, and sharpening stays inside it."""

import math

import numpy as np

from models import oled_range
from models.histogram import Histograms
from models.pipeline import Cause, Decision
from models.pixels import GREYS, Pixels
from models.sharpen import sharpen
from scoreboards.patent import PatentScoreboard
from scoreboards.promises import Shown
from tcon_spec.settings import Settings

_EARLIER_STAGES = "contrast", "luma_gain", "channel_map", "zones"
_OWN_STAGES = "oled_range", "sharpen"


class OledCare(PatentScoreboard):
    """Takes pictures and frames. Any PWM periods must be those of the full backlight."""

    name = "oled-care"
    needs = ({"oled_range", "sharpen"},)

    def decide(self, picture: Pixels) -> Decision:
        """Black rises by the dark pixels' picture level, and white falls by the bright pixels'."""
        low, high = oled_range.oled_range(Histograms(picture).y709, self.settings.oled.max_shift)
        return Decision(low=low, high=high)

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        oled, low, high = self.settings.oled, decision.low, decision.high
        narrowed = oled_range.compress(picture, low, high)
        return sharpen(narrowed, oled.sharpen, oled.retries, low, high)

    def applies(self, settings: Settings, decision: Decision) -> bool:
        is_narrowed = (decision.low, decision.high) != (0, 255)
        return is_narrowed or settings.oled.max_shift > 0 or settings.oled.sharpen > 0

    def check_promises(self, shown: Shown) -> None:
        if shown.passed_only(*_EARLIER_STAGES, *_OWN_STAGES):
            (low, high), slack = _range_for(shown.cause), 0.501 + self.tolerance.greys
            lowest, highest = math.ceil(low - slack), math.floor(high + slack)
            self.check_within("range of the output", lowest, highest, shown.output, shown.index)
        if shown.passed_only(*_OWN_STAGES) and shown.pixels.size:
            self._check_sharpening_only_steepens(shown)

    def _check_sharpening_only_steepens(self, shown: Shown) -> None:
        """A sub-pixel moves away from the mean around it, or stays; so flat areas stay flat."""
        decision, slack = shown.decision, self.tolerance.greys
        plain = oled_range.compress(shown.sent, decision.low, decision.high)
        padded = np.pad(plain.astype(np.int16), ((1, 1), (1, 1), (0, 0)), mode="edge")
        rows = padded[:-2] + padded[1:-1] + padded[2:]
        sums = rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]
        height, width = shown.pixels.shape[:2]
        centre, around = (values[:height, :width] for values in (padded[1:-1, 1:-1], sums))
        lowest = (centre - slack) * (9 * centre >= around)
        highest = np.maximum(centre + slack, np.int16(255) * (9 * centre > around))
        self.check_within("direction of sharpening", lowest, highest, shown.pixels, shown.index)


def _range_for(cause: Cause | None) -> tuple[float, float]:
    """In real numbers. Each end moves most at a weighted picture level of one half."""
    if cause is None:
        return 0, 255
    luma, counts = GREYS / 255, Histograms(cause.picture).y709
    weights = counts * (1 - luma), counts * luma
    levels = [np.average(luma, weights=each) if each.any() else 0 for each in weights]
    dark, bright = (2 * cause.settings.oled.max_shift * min(apl, 1 - apl) for apl in levels)
    return dark, 255 - bright
