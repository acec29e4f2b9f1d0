"""KR101936679B1: the range narrows with the picture level, and sharpening stays inside it."""

import numpy as np

from models import oled_range
from models.histogram import Histograms
from models.luma import y709
from models.pipeline import Decision
from models.pixels import Pixels
from models.sharpen import sharpen
from scoreboards.patent import PatentScoreboard, Shown


class OledCare(PatentScoreboard):
    """Takes pictures and frames. Any PWM periods must be those of the full backlight."""

    name = "oled-care"
    needs = ({"oled_range", "sharpen"},)

    def decide(self, picture: Pixels) -> Decision:
        """Black rises by the dark greys' picture level, and white falls by the bright greys'."""
        low, high = oled_range.oled_range(Histograms(picture).y709, self.settings.oled.max_shift)
        return Decision(low=low, high=high)

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        oled, low, high = self.settings.oled, decision.low, decision.high
        narrowed = oled_range.compress(picture, low, high)
        return sharpen(narrowed, oled.sharpen, oled.retries, low, high)

    def check_promises(self, shown: Shown) -> None:
        slack = self.tolerance.greys
        low, high = self._range_for(shown.cause)
        lowest, highest = low - 0.501 - slack, high + 0.501 + slack
        self.check_within("range of the output", lowest, highest, shown.pixels, shown.index)
        self._check_sharpening_only_steepens(shown)

    def _range_for(self, cause: Pixels | None) -> tuple[float, float]:
        """In real numbers. Each end moves most at a weighted picture level of one half."""
        if cause is None:
            return 0, 255
        luma = y709(cause) / 255
        levels = [np.average(luma, weights=w) if w.any() else 0 for w in (1 - luma, luma)]
        dark, bright = (2 * self.settings.oled.max_shift * min(apl, 1 - apl) for apl in levels)
        return dark, 255 - bright

    def _check_sharpening_only_steepens(self, shown: Shown) -> None:
        """A sub-pixel moves away from the mean around it, or stays; so flat areas stay flat."""
        decision, slack = shown.decision, self.tolerance.greys
        plain = oled_range.compress(self.pictures[shown.index], decision.low, decision.high)
        padded = np.pad(plain.astype(int), ((1, 1), (1, 1), (0, 0)), mode="edge")
        around = np.lib.stride_tricks.sliding_window_view(padded, (3, 3), (0, 1)).sum(axis=(3, 4))
        centre, around = (a[:, : shown.pixels.shape[1]] for a in (padded[1:-1, 1:-1], around))
        lowest = np.where(9 * centre < around, 0, centre - slack)
        highest = np.where(9 * centre > around, 255, centre + slack)
        self.check_within("direction of sharpening", lowest, highest, shown.pixels, shown.index)
