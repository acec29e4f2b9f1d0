"""CN101388183A: the backlight dims, and the pixels are raised to make up for it."""

import numpy as np

from models import luma_gain
from models.level_map import level_map
from models.luma import y601
from models.pipeline import Decision
from models.pixels import GREYS, Pixels, map_by_luma, map_channels
from scoreboards.dimming import DimmingScoreboard
from scoreboards.promises import Shown
from tcon_spec.settings import Settings


class DataDimming(DimmingScoreboard):
    """Takes pictures, frames and PWM periods. Any gamma latches must be the undimmed ones."""

    name = "data-dimming"
    needs = {"threshold"}, {"luma_gain", "channel_map"}

    def decide(self, picture: Pixels) -> Decision:
        """The lowest duty that shows the brightest grey of which there are enough pixels."""
        return self.dim(picture)

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        """Each grey becomes the one that gives its light under that duty."""
        if decision.compensation == "none":
            return picture
        levels = level_map(self.settings.panel, decision.duty)
        if decision.compensation == "channel":
            return map_channels(picture, levels)
        return luma_gain.compensate(picture, levels)

    def applies(self, settings: Settings, decision: Decision) -> bool:
        backlight = settings.backlight
        by_threshold = backlight.policy == "threshold" and backlight.compensation != "gamma"
        return by_threshold or decision.compensation == "luma"

    def check_promises(self, shown: Shown) -> None:
        self.check_backlight_just_shows_the_well_filled_greys(shown)
        self.check_the_duty_dwells(shown)
        self.check_each_channel_keeps_its_light(shown)
        if shown.decision.compensation == "luma" and shown.passed_only("luma_gain"):
            self._check_each_pixel_keeps_its_light_and_hue(shown)

    def _check_each_pixel_keeps_its_light_and_hue(self, shown: Shown) -> None:
        """Red, green and blue all rise by the factor that gives the pixel's luma its old light."""
        if not shown.pixels.size:
            return
        luma, slack = y601(shown.picture), 1 + self.tolerance.greys
        below, above = (  # by luma and channel value
            np.minimum(255, np.outer(np.where(GREYS, levels / np.maximum(GREYS, 1), 1), GREYS))
            for levels in self.greys_of_equal_light(shown)
        )
        lowest, highest = (
            map_by_luma(shown.picture, luma, bound.clip(0, 255))
            for bound in (np.ceil(below - slack), np.floor(above + slack))
        )
        self.check_within("light kept", lowest, highest, shown.pixels, shown.index)
