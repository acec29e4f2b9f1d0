"""Every picture figure of a frame, for one backlight or for zones."""

import math
from dataclasses import dataclass, replace

import numpy as np

from models import optics
from models.harm import Harm, HarmMeter
from models.pixels import Pixels
from models.seen.flash import FlashMeter
from models.seen.frame import LitFrame
from models.zones.light import displayed
from tcon_spec.design import Design
from tcon_spec.zones.spread import FULL_LEVEL

LIMIT_MARGIN = 2  # grey levels past the clip limit that are not a miss


@dataclass(frozen=True, eq=False)
class View:
    """All but the flash are of the static model, in which a frame and its light change at once."""

    shown: Pixels
    knees: Pixels | int  # the highest grey level that the backlight can show
    psnr: float
    harm: Harm
    misses: bool  # it is under the PSNR floor, or past the clip limit
    power: float  # as a fraction of the backlight's full power, the user's brightness included
    light_range: tuple[float, float]
    black_level: float = math.nan  # this and the halo, with zones, as fractions of white
    halo: float = math.nan
    flash: float | None = None  # None if no sub-pixel has been still and unclipped


class Viewer:
    """Measures a run's frames in order. It keeps the latest few, which must not change.

    widening: with zones, the panel's true spread over the one in the settings.
    """

    def __init__(self, design: Design, widening: float = 1) -> None:
        self._settings, self._widening = design.settings.effective(), widening
        self._harm, self._flash = HarmMeter(self._settings.panel), FlashMeter(design, widening)
        self._last: tuple[LitFrame, View] | None = None

    def view(self, frame: LitFrame) -> View:
        if self._last and frame.looks_like(self._last[0]):
            view = self._last[1]
            view = replace(view, harm=replace(view.harm, brightened=0, darkened=0))
        else:
            view = self._static_view(frame)
        self._last = frame, view
        return replace(view, flash=self._flash.measure(frame, view.shown, view.knees))

    def _static_view(self, frame: LitFrame) -> View:
        settings, source, light = self._settings, frame.source, frame.light
        knees: Pixels | int
        leakage: list[float] = []
        if isinstance(light, np.ndarray):
            picture = displayed(settings, source, frame.pixels, light * FULL_LEVEL, self._widening)
            shown, knees, psnr, _, light_range, *leakage = picture
        else:
            greys = optics.shown_greys(settings, 255 * light, frame.references)
            shown, light_range = optics.shown_picture(frame.pixels, greys), (light, light)
            knees = round(float(optics.greys_giving(settings.panel, np.array(min(light, 1)), 255)))
            psnr = optics.psnr(source, frame.pixels, greys)
        harm, backlight = self._harm.measure_shown(source, shown), settings.backlight
        misses = psnr < backlight.psnr or harm.greys_lost > backlight.clip_limit + LIMIT_MARGIN
        power = float(np.mean(light)) * backlight.brightness / 255
        return View(shown, knees, psnr, harm, misses, power, light_range, *leakage)
