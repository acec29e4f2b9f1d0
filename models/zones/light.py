"""The floating-point optical model of a panel over an LED grid, which judges the others."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from models.optics import greys_giving, panel_greys, transmittances
from models.pixels import Pixels, Singles, bands, channel_maximum
from tcon_spec import curves
from tcon_spec.curves import Reals
from tcon_spec.settings import Settings, Zones
from tcon_spec.zones.spread import FULL_LEVEL, pixel_shares

_NEAR_BLACK = 16  # leakage is measured on pixels with no sub-pixel above this grey level
_FAINTEST = 1e-12  # products of smaller shares would be subnormal, and slow


class DisplayedPicture(NamedTuple):
    shown: Pixels  # rounded to integer grey levels
    knees: Pixels  # the highest grey level that the backlight can show at each sub-pixel
    psnr: float  # before rounding; infinite if the picture is exact
    greys_lost: float
    light_range: tuple[float, float]  # the minimum and maximum backlight
    # On the near-black pixels, as fractions of white; NaN if there are none.
    black_level: float  # the mean light that leaks through
    halo: float  # the maximum leakage minus the minimum


@lru_cache(32)
def diffuser(zones: Zones, size: tuple[int, int], widening: float = 1) -> tuple[Singles, Singles]:
    """Each LED's share of the light, as [row, LED row] and [LED column, column].

    widening: the panel's true spread over the one in the settings.
    """
    down, across = (
        np.maximum(pixel_shares(zones, pixels, leds, widening), _FAINTEST).astype(np.float32)
        for pixels, leds in ((size[1], zones.rows), (size[0], zones.columns))
    )
    return down, np.ascontiguousarray(across.T)


def backlight(zones: Zones, levels: ArrayLike, size: tuple[int, int]) -> Reals:
    """B at each pixel of a picture of `size` (width, height), from levels of 0 to 65535."""
    down, across = diffuser(zones, size)
    return down @ (np.asarray(levels) / FULL_LEVEL) @ across


def shown_greys(settings: Settings, pixels: Pixels, light: Singles) -> Reals:
    """T⁻¹(B · T(output)) for each sub-pixel."""
    panel, transmitted = settings.effective().panel, transmittances(settings).take(pixels)
    return greys_giving(panel, light[..., None] * transmitted, panel_greys(panel).take(pixels))


def leaked(settings: Settings, pixels: Pixels, light: Reals) -> Reals:
    """B · (1 − T) / contrast for each sub-pixel: what an ideal panel would have blocked."""
    blocked = 1 - curves.light(settings.panel)
    return light[..., None] * blocked.take(pixels) / settings.panel.contrast


def displayed(
    settings: Settings, source: Pixels, pixels: Pixels, levels: ArrayLike, widening: float = 1
) -> DisplayedPicture:
    """The picture as displayed, and its quality. Line padding is not displayed, and is copied."""
    assert settings.video.timing is not None
    width, panel = settings.video.timing.width, settings.effective().panel
    down, across = diffuser(settings.zones, (width, len(source)), widening)
    leds = np.asarray(levels) / FULL_LEVEL
    # The shares sum to 1 only roughly, so the light that all LEDs have in common is kept apart.
    common = max(float(leds.min()), _FAINTEST)
    lines = down @ (leds - leds.min()).astype(np.float32)
    code_greys = panel_greys(panel).astype(np.float32)
    shown, knees, leakage = np.empty_like(source), np.empty_like(source), _Leakage(settings)
    shown[:, width:], knees[:, width:] = source[:, width:], 255
    squared_error, lost, least, most = 0.0, 0.0, math.inf, 0.0
    for rows in bands(source):
        wanted, output = source[rows, :width], pixels[rows, :width]
        light = lines[rows] @ across + common
        least, most = min(least, float(light.min())), max(most, float(light.max()))
        if panel.curve is None:  # a power law factors, which is several times quicker
            undimmed = output if panel.bits == 8 else code_greys.take(output)
            roots = np.exp(np.log(light) / panel.gamma).repeat(3).reshape(wanted.shape)
            greys, highest = roots * undimmed, roots * 255
        else:
            greys = shown_greys(settings, output, light)
            highest = greys_giving(panel, light, 255)[..., None]
        errors = (wanted - greys).ravel()
        squared_error, lost = squared_error + float(errors @ errors), max(lost, float(errors.max()))
        for rounded, values in ((shown, greys), (knees, highest)):
            values += 0.5
            rounded[rows, :width] = values if most <= 1.001 else np.minimum(values, 255)
        leakage.add(wanted, output, light)
    mean_error = squared_error / (3 * width * len(source))
    psnr = 10 * math.log10(255**2 / mean_error) if mean_error > 1e-18 else math.inf
    return DisplayedPicture(shown, knees, psnr, lost, (least, most), *leakage.figures())


class _Leakage:
    """Through the near-black pixels of one frame."""

    def __init__(self, settings: Settings) -> None:
        blocked = (1 - curves.light(settings.panel)) / (3 * settings.panel.contrast)
        self._blocked = blocked.astype(np.float32)
        self._sum, self._count, self._least, self._most = 0.0, 0, math.inf, 0.0

    def add(self, source: Pixels, pixels: Pixels, light: Singles) -> None:
        if source.min() > _NEAR_BLACK:
            return
        is_dark = (channel_maximum(source) <= _NEAR_BLACK).ravel()
        if not (count := np.count_nonzero(is_dark)):
            return
        codes, leaks = pixels.reshape(-1, 3), light.ravel()
        if count < len(is_dark):
            places = np.flatnonzero(is_dark)
            codes, leaks = codes.take(places, axis=0), leaks.take(places)
        blocked = self._blocked.take(codes, mode="wrap")
        leaks = leaks * (blocked[:, 0] + blocked[:, 1] + blocked[:, 2])
        self._sum, self._count = self._sum + float(leaks.sum()), self._count + int(count)
        self._least = min(self._least, float(leaks.min()))
        self._most = max(self._most, float(leaks.max()))

    def figures(self) -> tuple[float, float]:
        if not self._count:
            return math.nan, math.nan
        return self._sum / self._count, self._most - self._least
