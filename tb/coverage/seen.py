"""One checked output frame, and what its pins would have been under other settings."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from models.backlight import Dimming
from models.contrast import contrast_curve
from models.histogram import Histograms
from models.pipeline import Decision, Output, Pipeline
from models.pixels import Pixels
from scoreboards.observed import ObservedFrame
from tcon_spec.design import Design
from tcon_spec.settings import Settings


@dataclass(frozen=True)
class Seen:
    design: Design  # in force
    observed: ObservedFrame
    matched: Output  # what the scoreboards found the pins to agree with
    source: Pixels
    earlier: tuple["Seen", ...] = ()  # the last few, if they came in turn under the same design

    @cached_property
    def settings(self) -> Settings:
        return self.design.settings.effective()

    @cached_property
    def histograms(self) -> Histograms:
        return Histograms(self.source)

    @cached_property
    def code(self) -> int:
        """The recorded pins may end before a delayed code, which the scoreboards have compared."""
        return self.matched.pin_duty if self.design.light_delay else self.pin("backlight_code")

    @property
    def cause(self) -> "Seen | None":
        """The frame from which the decision in force was made."""
        frames, lag = (*self.earlier, self), self.design.lag
        return frames[-1 - lag] if lag < len(frames) else None

    def pin(self, name: str, clocks_in: int = 0, line: int = 0) -> int:
        """A pin's level, so many clocks after a line's first pixel."""
        return int(self.observed.pins[name].at(self.observed.line_starts[line] + clocks_in))

    def has_picture_of(self, other: "Seen") -> bool:
        return np.array_equal(self.source, other.source)

    def duty_with(self, **backlight: Any) -> int:
        """The duty that a policy just out of reset, with these changes, would give `cause`."""
        assert self.cause
        return Dimming().duty(self.cause.histograms, self.settings.changed(backlight=backlight))

    def duty_shows(self, key: str, others: Iterable[object]) -> bool:
        """Whether the duty on the pin is that of this backlight setting, and of no other."""
        others = set(others) - {getattr(self.settings.backlight, key)}
        return self.code == self.duty_with() and all(
            self.duty_with(**{key: other}) != self.code for other in others
        )

    def rules_out(self, where: Any = ..., **changes: Any) -> bool:
        """Whether the pixels at `where` are not those that these changes would give.

        A change is to a section of the settings, a member of the `Decision`, or the frame `number`.
        """
        return self._is_reproducible and not np.array_equal(
            self._pixels_with(**changes)[where], self.observed.pixels[where]
        )

    def pixels_show(self, setting: str, others: Iterable[object], where: Any = ...) -> bool:
        """Whether the pixels rule out each other value of `section.key`."""
        section, key = setting.split(".")
        others = set(others) - {getattr(getattr(self.settings, section), key)}
        return all(self.rules_out(where, **{section: {key: other}}) for other in others)

    @cached_property
    def _is_reproducible(self) -> bool:
        """False while a contrast curve from before the last commit is in force."""
        return np.array_equal(self._pixels_with(), self.observed.pixels)

    def _pixels_with(self, number: int | None = None, **changes: Any) -> Pixels:
        sections = {name: keys for name, keys in changes.items() if isinstance(keys, dict)}
        settings, matched = self.settings.changed(**sections), self.matched
        decision = Decision(matched.duty, matched.compensation, low=matched.low, high=matched.high)
        if self.cause and (strength := settings.contrast.strength):
            offsets = contrast_curve(self.cause.histograms.y601, strength)
            decision = replace(decision, offsets=offsets)
        pipeline = Pipeline(Design(settings.changed(video={"bypass": False})))
        members = {name: value for name, value in changes.items() if name not in sections}
        pipeline.in_force = replace(decision, **members)
        return pipeline.render(self.source, matched.number if number is None else number)
