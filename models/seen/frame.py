"""One output frame with its backlight: what the optical models take."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from models.pipeline import Output
from models.pixels import Pixels, same_picture
from models.seen.scan import Change
from models.zones.dimming import at_brightness
from tcon_spec.curves import Reals
from tcon_spec.design import Design
from tcon_spec.zones.spread import FULL_LEVEL


@dataclass(frozen=True, eq=False)
class LitFrame:
    """Light is a fraction of what the user's brightness asks for, so it may pass 1."""

    source: Pixels
    pixels: Pixels
    light: float | Reals  # the backlight that goes with these pixels; with zones, each LED's
    changes: tuple[Change, ...]
    references: tuple[int, ...] | None = None  # in the gamma buffer while the rows are driven
    row_times: Reals | None = None  # when each row is driven, if not as the timing has it

    @classmethod
    def of(cls, output: Output, design: Design) -> Self:
        """At a brightness of 0 nothing is seen, so the light is the one before the brightness."""
        assert output.source is not None and output.pixels is not None
        brightness = design.settings.backlight.brightness
        light: float | Reals = output.pin_light if brightness else output.duty / 255
        if output.levels is not None:
            light = at_brightness(output.levels, brightness or 255) / FULL_LEVEL
        light = light / asked_light(design)
        changes = (Change(output.light_times, light),)
        return cls(output.source, output.pixels, light, changes, output.references)

    def looks_like(self, other: Self) -> bool:
        """In the static model."""
        return (
            np.array_equal(self.light, other.light)
            and self.references == other.references
            and same_picture(self.source, other.source)
            and same_picture(self.pixels, other.pixels)
        )


def asked_light(design: Design) -> float:
    """The fraction of the backlight's full light that white should have."""
    return (design.settings.backlight.brightness or 255) / 255
