"""CN100435202C: the frame's mode or mean picks a backlight level, and contrast is stretched."""

from dataclasses import replace

import numpy as np

from models import contrast
from models.histogram import Histograms
from models.level_map import level_map
from models.luma import y601
from models.pipeline import Decision
from models.pixels import Pixels, map_channels
from models.rounding import share_of
from scoreboards.dimming import DimmingScoreboard
from scoreboards.patent import Shown


class RegionDimming(DimmingScoreboard):
    """Takes pictures, frames and PWM periods."""

    name = "region-dimming"
    needs = ({"regions"},)
    allows = frozenset({"contrast", "channel_map"})

    def decide(self, picture: Pixels) -> Decision:
        """The level of the frame's region, and a curve from the same histogram."""
        curve = contrast.contrast_curve(Histograms(picture).y601, self.settings.contrast.strength)
        return replace(self.dim(picture), offsets=curve)

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        stretched = contrast.stretch(picture, decision.offsets)
        if decision.compensation == "channel":
            return map_channels(stretched, level_map(self.settings.panel, decision.duty))
        return stretched

    def check_promises(self, shown: Shown) -> None:
        backlight = self.settings.backlight
        self.check_the_duty_dwells(shown)
        if backlight.step_frames == 1 and backlight.dwell_frames < 2 and self.is_measured(shown):
            self._check_the_level_is_the_regions(shown)
        if backlight.compensation == "none":
            self._check_only_luma_is_stretched(shown)

    def _check_the_level_is_the_regions(self, shown: Shown) -> None:
        """Between two regions the level is held, so a picture near a boundary cannot flicker."""
        if shown.cause is None or shown.duty is None:
            return
        backlight, grey = self.settings.backlight, self._grey_of(shown.cause)
        low_top, foot, top, high_foot = backlight.boundaries
        low, middle, high = (max(backlight.floor, level) for level in backlight.levels)
        held = 255 if shown.index == self.lag else shown.last_duty
        what, allowed = (
            "level of the region",
            {low if grey < foot else high if grey > top else middle},
        )
        if backlight.hold != "none" and (low_top <= grey <= foot or top <= grey <= high_foot):
            what, allowed = "level held between regions", set()
        if backlight.hold == "flag" or not allowed:
            if held is None:
                return
            allowed.add(held)
        holds = any(abs(shown.duty - level) <= 2 * self.tolerance.duty for level in allowed)
        expected = f"{' or '.join(map(str, sorted(allowed)))} for grey {grey}"
        self.check(holds, what, expected, shown.duty, shown.index)

    def _grey_of(self, picture: Pixels) -> int:
        """The mode, where that is chosen or common enough, or else the mean."""
        backlight, luma = self.settings.backlight, y601(picture)
        count, mode = max(zip(np.bincount(luma.ravel()).tolist(), range(256), strict=False))
        is_common = count >= share_of(backlight.mode_share, luma.size)
        use_mode = {"mode": True, "mean": False, "auto": is_common}[backlight.statistic]
        return mode if use_mode else int(luma.sum()) // luma.size

    def _check_only_luma_is_stretched(self, shown: Shown) -> None:
        """A pixel's channels move alike unless they clip, and no grey passes a brighter one."""
        slack, pixels = 2 * self.tolerance.greys, shown.pixels.astype(int)
        unclipped = ((pixels > slack) & (pixels < 255 - slack)).all(axis=2)
        moves = pixels - shown.picture
        green = moves[:, :, 1:2]
        self.check_within(
            "colour kept", green - slack, green + slack, moves, shown.index, unclipped
        )

        luma = y601(shown.picture)[unclipped].astype(int)
        stretched = (luma + green[unclipped][:, 0])[np.argsort(luma, kind="stable")]
        if stretched.size:
            fall = int((np.maximum.accumulate(stretched) - stretched).max())
            self.check(fall <= slack, "order of greys", "no fall", f"one of {fall}", shown.index)
