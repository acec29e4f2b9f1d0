"""KR20090031199A: the backlight dims, and the gamma references move to make up for it."""

import math

import numpy as np

from models.pipeline import Decision
from models.pixels import Pixels
from scoreboards.dimming import DimmingScoreboard
from scoreboards.promises import Shown
from tcon_spec import curves
from tcon_spec.settings import Settings


class GammaDimming(DimmingScoreboard):
    """Takes pictures, frames, PWM periods and gamma latches.

    Each frame must be shown under the model's references for its duty, and they may move only
    between pictures.
    """

    name = "gamma-dimming"
    needs = {"threshold"}, {"gamma_i2c", "gamma_spi"}

    def decide(self, picture: Pixels) -> Decision:
        """A step toward the lowest duty that shows the brightest well-filled grey."""
        return self.dim(picture)

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        """The pixels are left alone."""
        return picture

    def applies(self, settings: Settings, decision: Decision) -> bool:
        return "gamma" in (decision.compensation, settings.backlight.compensation)

    def check_promises(self, shown: Shown) -> None:
        self.check_backlight_just_shows_the_well_filled_greys(shown)
        self.check_the_duty_dwells(shown)
        self._check_the_duty_moves_in_steps(shown)
        if shown.references and len(shown.references) == 16 and None not in shown.references:
            codes = np.array(shown.references)
            positive, negative = codes[7::-1], codes[8:]  # each from black to white
            if shown.decision.compensation == "gamma" or shown.decision.duty == 255:
                self._check_each_tap_keeps_its_light(shown, positive)
            self._check_the_polarities_mirror(shown, positive + negative)

    def _check_the_duty_moves_in_steps(self, shown: Shown) -> None:
        """The first decision takes effect at once, and so does a rise under `quality`."""
        backlight, is_first = shown.settings.backlight, not (shown.cause and shown.cause.number)
        if is_first or backlight.policy == "quality":
            return
        if self.can_judge_duty(shown, last_duty=True, run=backlight.step_frames + 1):
            assert shown.duty is not None and shown.last_duty is not None and shown.cause
            step = abs(shown.duty - shown.last_duty)
            # A ramp may have begun below a floor that was raised.
            lowest = min((backlight.floor, *shown.cause.earlier_duties[-backlight.step_frames :]))
            most = math.ceil((255 - lowest) / backlight.step_frames)
            holds = step <= most + 2 * self.tolerance.duty
            self.check(holds, "step of the duty", f"{most} or less", step, shown.index)

    def _check_each_tap_keeps_its_light(self, shown: Shown, positive: np.ndarray) -> None:
        """Backlight times transmittance is the undimmed light, until the cell is fully open."""
        gamma, panel = shown.settings.gamma, shown.settings.panel
        light, (least, most) = curves.light(panel)[list(gamma.taps)], self.backlight(shown)
        slack = 1 + self.tolerance.codes
        volts = (positive + np.array([[-slack], [0], [slack]])) * gamma.supply / 1024 - gamma.common
        passed = curves.transmittance(panel, volts)
        for tap, wanted, near in zip(gamma.taps, light, passed.T, strict=True):
            lowest, highest = min(1, wanted / most), min(1, wanted / least)
            holds = near.max() >= lowest - 1e-9 and near.min() <= highest + 1e-9
            expected = f"grey {tap} to transmit {lowest:.4f}"
            self.check(holds, "light kept", expected, f"{near[1]:.4f}", shown.index)

    def _check_the_polarities_mirror(self, shown: Shown, sums: np.ndarray) -> None:
        """Both sides lie as far from the common voltage, so no DC is left on the cell."""
        gamma = shown.settings.gamma
        error = np.abs(sums - 2048 * gamma.common / gamma.supply).max()
        holds = error <= 1 + 2 * self.tolerance.codes
        self.check(holds, "polarities mirrored", "within a code", f"{error:.1f} off", shown.index)
