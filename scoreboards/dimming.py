"""What the dimming scoreboards share: their model's duty, and the physics of a dimmed panel."""

import math

import numpy as np

from models.backlight import Dimming
from models.histogram import Histograms
from models.luma import y601
from models.pipeline import Decision
from models.pixels import Integers, Pixels
from models.rounding import share_of
from scoreboards.patent import PatentScoreboard, Shown
from tcon_spec import curves

_LEAST_LIGHT = 2.0**-22  # a few steps of the stored curve


class DimmingScoreboard(PatentScoreboard):
    def reset_model(self) -> None:
        self._dimming = Dimming()
        self._targets: list[int] = []  # what the policy asked for, by picture

    def dim(self, picture: Pixels) -> Decision:
        """The model's policy, then its dwell and stepping."""
        duty = self._dimming.duty(Histograms(picture), self.settings)
        self._targets.append(self._dimming.target)
        return Decision(duty, self.settings.backlight.compensation)

    def is_measured(self, shown: Shown) -> bool:
        """Whether the pin gave the frame's own duty, which a user's brightness would scale."""
        return shown.duty is not None and self.settings.backlight.brightness == 255

    def backlight(self, shown: Shown) -> tuple[float, float]:
        """The least and most that the backlight can be, from 0 to 1, before any brightness."""
        duty = shown.duty if self.is_measured(shown) else None
        duty, slack = shown.decision.duty if duty is None else duty, self.tolerance.duty
        return max(duty - slack, 0.5) / 255, min(max(duty + slack, 0.5), 255) / 255

    def greys_of_equal_light(self, shown: Shown) -> tuple[Integers, Integers]:
        """For each grey, the two between which the dimmed panel gives that grey's light."""
        light, (least, most) = curves.light(self.settings.panel), self.backlight(shown)
        below = np.searchsorted(light, (light - _LEAST_LIGHT) / most, "left") - 1
        above = np.searchsorted(light, (light + _LEAST_LIGHT) / least, "right")
        return below.clip(0, 255), above.clip(0, 255)

    def check_each_channel_keeps_its_light(self, shown: Shown) -> None:
        """Up to white, beyond which nothing can be raised."""
        below, above = (greys[shown.picture] for greys in self.greys_of_equal_light(shown))
        slack = self.tolerance.greys
        self.check_within("light kept", below - slack, above + slack, shown.pixels, shown.index)

    def check_the_duty_dwells(self, shown: Shown) -> None:
        """It falls only as far as the whole dwell allows, and forgets a picture within two."""
        frames, slack = self.settings.backlight.dwell_frames, 2 * self.tolerance.duty
        duty, last = shown.duty, shown.last_duty
        if frames < 2 or duty is None or last is None or not self.is_measured(shown):
            return
        end = shown.index - self.lag + 1
        least, most = (max(self._targets[max(0, end - n) : end]) for n in (frames, 2 * frames - 1))
        if self.settings.backlight.step_frames > 1:  # it may be on its way there
            least, most = min(least, last), max(most, last)
        holds = least - slack <= duty <= most + slack
        self.check(holds, "dwell", f"{least} to {most}", duty, shown.index)

    def check_backlight_just_shows_the_well_filled_greys(self, shown: Shown) -> None:
        """It covers every grey above the high threshold, and none at or below the low one."""
        if shown.cause is None or shown.duty is None or not self.is_measured(shown):
            return
        backlight, slack = self.settings.backlight, self.tolerance.duty
        counts = np.bincount(y601(shown.cause).ravel(), minlength=256)
        filled = counts >= math.ceil(share_of(backlight.high_threshold, int(counts.sum())))
        used = counts > math.floor(share_of(backlight.low_threshold, int(counts.sum())))
        if not filled.any():
            return
        needed = np.maximum(backlight.floor, 255 * curves.light(self.settings.panel))
        least = math.ceil(needed[filled].max() - 1e-6)
        most = math.ceil(needed[filled | used].max() + 1e-6)
        if backlight.step_frames > 1 and shown.index > self.lag:  # it may be on its way there
            if shown.last_duty is None:
                return
            least, most = min(least, shown.last_duty - slack), max(most, shown.last_duty + slack)
        enough, saving = shown.duty >= least - slack, shown.duty <= most + slack
        self.check(enough, "well-filled greys shown", f"{least} or more", shown.duty, shown.index)
        if backlight.dwell_frames < 2:
            self.check(saving, "backlight saved", f"{most} or less", shown.duty, shown.index)
