"""One output frame with its backlight, and how it looks in the static model."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from models import optics
from models.pipeline import Output
from models.pixels import Pixels, bands
from models.seen.scan import Change
from models.zones.dimming import at_brightness
from models.zones.light import displayed
from tcon_spec.curves import Reals
from tcon_spec.settings import Backlight, Settings
from tcon_spec.zones.spread import FULL_LEVEL

LIMIT_MARGIN = 2  # grey levels past the clip limit that are not a miss


@dataclass(frozen=True, eq=False)
class LitFrame:
    """Light is a fraction of the backlight's full light, with the user's brightness applied."""

    source: Pixels
    pixels: Pixels
    light: float | Reals  # the backlight that goes with these pixels; with zones, each LED's
    changes: tuple[Change, ...]
    references: tuple[int, ...] | None = None  # in the gamma buffer

    @classmethod
    def of(cls, output: Output, settings: Settings) -> Self:
        assert output.source is not None and output.pixels is not None
        light: float | Reals = output.pin_light
        if output.levels is not None:
            light = at_brightness(output.levels, settings.backlight.brightness) / FULL_LEVEL
        changes = (Change(output.light_times, light),)
        return cls(output.source, output.pixels, light, changes, output.references)


class Static(NamedTuple):
    """The picture if its rows and its backlight changed at one instant."""

    shown: Pixels
    psnr: float
    greys_lost: int


def asked_light(backlight: Backlight) -> float:
    """The light that white should have. With a brightness of 0 the picture is seen as black."""
    return (backlight.brightness or 255) / 255


def static_view(settings: Settings, frame: LitFrame) -> Static:
    light = frame.light / asked_light(settings.backlight)
    if isinstance(light, np.ndarray):
        shown, psnr, *_ = displayed(settings, frame.source, frame.pixels, light * FULL_LEVEL)
    else:
        greys = optics.shown_greys(settings, 255 * light, frame.references)
        shown = optics.shown_picture(frame.pixels, greys)
        psnr = optics.psnr(frame.source, frame.pixels, greys)
    source = frame.source
    lost = max((np.maximum(source[rows], shown[rows]) - shown[rows]).max() for rows in bands(shown))
    return Static(shown, psnr, int(lost))


def misses(backlight: Backlight, psnr: float, greys_lost: float) -> bool:
    return psnr < backlight.psnr or greys_lost > backlight.clip_limit + LIMIT_MARGIN
