"""This project's own: the lowest backlight that keeps a floor on PSNR and a limit on clipping."""

import numpy as np

from models import optics
from models.level_map import level_map
from models.pipeline import Decision
from models.pixels import Pixels, map_channels
from scoreboards.dimming import DimmingScoreboard
from scoreboards.patent import Shown


class QualityDimming(DimmingScoreboard):
    """Takes pictures, frames and PWM periods."""

    name = "quality-dimming"
    needs = {"quality"}, {"channel_map"}

    def decide(self, picture: Pixels) -> Decision:
        """The lowest duty whose clipped highlights fit the floor and the limit."""
        return self.dim(picture)

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        return map_channels(picture, level_map(self.settings.panel, decision.duty))

    def check_promises(self, shown: Shown) -> None:
        self.check_each_channel_keeps_its_light(shown)
        self.check_the_duty_dwells(shown)
        if shown.cause is not None and np.array_equal(shown.cause, self.pictures[shown.index]):
            self._check_the_floor_and_the_limit_hold(shown)

    def _check_the_floor_and_the_limit_hold(self, shown: Shown) -> None:
        """On a frame that is shown with its own decision, as the viewer would see it."""
        duty = shown.duty if self.is_measured(shown) and shown.duty else shown.decision.duty
        greys = optics.shown_greys(self.settings, duty)
        seen = optics.psnr(self.padded(shown.picture), self.padded(shown.pixels), greys)
        floor = self.settings.backlight.psnr
        self.check(seen >= floor, "PSNR as shown", f"{floor:g} dB", f"{seen:.2f} dB", shown.index)
        if (limit := self.settings.backlight.clip_limit) < 255:
            least = shown.picture - (limit + 1.0 + self.tolerance.greys)
            self.check_within("clip limit", least, 255, greys[shown.pixels], shown.index)
