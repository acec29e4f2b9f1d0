"""This project's own: the lowest backlight that keeps a floor on PSNR and a limit on clipping."""

import numpy as np

from models import optics
from models.level_map import level_map
from models.pipeline import Decision
from models.pixels import Pixels, map_channels
from scoreboards.dimming import DimmingScoreboard
from scoreboards.promises import Shown, padded_like
from tcon_spec.settings import Settings


class QualityDimming(DimmingScoreboard):
    """Takes pictures, frames and PWM periods."""

    name = "quality-dimming"
    needs = {"quality"}, {"channel_map"}

    def decide(self, picture: Pixels) -> Decision:
        """The lowest duty whose clipped highlights fit the floor and the limit."""
        return self.dim(picture)

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        return map_channels(picture, level_map(self.settings.panel, decision.duty))

    def applies(self, settings: Settings, decision: Decision) -> bool:
        by_quality = settings.backlight.policy == "quality" and not settings.zones.enabled
        return by_quality or decision.compensation == "channel"

    def check_promises(self, shown: Shown) -> None:
        self.check_each_channel_keeps_its_light(shown)
        self.check_the_duty_dwells(shown)
        by_quality = shown.settings.backlight.policy == "quality"
        is_compensated = shown.decision.compensation == "channel" and shown.passed_only(
            "channel_map"
        )
        if by_quality and is_compensated and shown.has_own_decision:
            self._check_the_floor_and_the_limit_hold(shown)

    def _check_the_floor_and_the_limit_hold(self, shown: Shown) -> None:
        """As the viewer would see the frame."""
        duty = self.duty_before_brightness(shown) or shown.decision.duty
        greys, backlight = optics.shown_greys(shown.settings, duty), shown.settings.backlight
        seen = optics.psnr(shown.sent, padded_like(shown.sent, shown.pixels), greys)
        floor = backlight.psnr
        self.check(seen >= floor, "PSNR as shown", f"{floor:g} dB", f"{seen:.2f} dB", shown.index)
        if backlight.clip_limit < 255:
            # For each output code, the brightest input that it may stand for.
            brightest = np.floor(greys + backlight.clip_limit + 1 + self.tolerance.greys)
            highest = map_channels(shown.pixels, brightest.clip(0, 255).astype(int))
            self.check_within("clip limit", 0, highest, shown.picture, shown.index)
