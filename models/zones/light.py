"""The floating-point optical model of a panel over an LED grid, which judges the others."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from models.optics import greys_giving, panel_greys
from models.pixels import GREYS, Pixels, bands
from tcon_spec import curves
from tcon_spec.curves import Reals
from tcon_spec.settings import Settings, Zones
from tcon_spec.zones.spread import FULL_LEVEL, pixel_shares

_NEAR_BLACK = 16  # leakage is measured on pixels with no sub-pixel above this grey level


class DisplayedPicture(NamedTuple):
    shown: Pixels  # rounded to integer grey levels
    psnr: float  # before that rounding; infinite if the picture is exact
    greys_lost: float
    light_range: tuple[float, float]  # the minimum and maximum backlight
    # On the near-black pixels, as shares of white; NaN if there are none.
    black_level: float  # the mean light that leaks through
    halo: float  # the maximum leakage minus the minimum


def backlight(zones: Zones, levels: ArrayLike, size: tuple[int, int]) -> Reals:
    """B at each pixel of a picture of `size` (width, height), from levels of 0 to 65535."""
    across, down = (
        pixel_shares(zones, size[0], zones.columns),
        pixel_shares(zones, size[1], zones.rows),
    )
    return down @ (np.asarray(levels) / FULL_LEVEL) @ across.T


def shown_greys(settings: Settings, pixels: Pixels, light: Reals) -> Reals:
    """T⁻¹(B · T(output)) for each sub-pixel."""
    panel = settings.effective().panel
    greys = panel_greys(panel)
    if panel.curve is None:
        return greys.take(pixels) * (light ** (1 / panel.gamma))[..., None]
    transmitted = np.interp(greys, GREYS, curves.light(panel)).take(pixels)
    return greys_giving(panel, light[..., None] * transmitted, greys.take(pixels))


def leaked(settings: Settings, pixels: Pixels, light: Reals) -> Reals:
    """B · (1 − T) / contrast for each sub-pixel: what an ideal panel would have blocked."""
    blocked = 1 - curves.light(settings.panel)
    return light[..., None] * blocked.take(pixels) / settings.panel.contrast


def displayed(
    settings: Settings, source: Pixels, pixels: Pixels, levels: ArrayLike
) -> DisplayedPicture:
    """The picture as displayed, and its quality. Line padding is not displayed, and is copied."""
    assert settings.video.timing is not None
    width, shown = settings.video.timing.width, source.copy()
    light = backlight(settings.zones, levels, (width, len(source)))
    squared_error = lost = leak_sum = 0.0
    leak_count, least, most = 0, math.inf, 0.0
    for rows in bands(source):
        wanted, output = source[rows, :width], pixels[rows, :width]
        greys = shown_greys(settings, output, light[rows])
        shown[rows, :width] = greys + 0.5
        errors = (wanted - greys).ravel()
        squared_error, lost = squared_error + float(errors @ errors), max(lost, errors.max())
        is_dark = (
            np.maximum(np.maximum(wanted[..., 0], wanted[..., 1]), wanted[..., 2]) <= _NEAR_BLACK
        )
        if is_dark.any():
            leaks = leaked(settings, output[is_dark], light[rows][is_dark]).mean(axis=1)
            leak_sum, leak_count = leak_sum + leaks.sum(), leak_count + len(leaks)
            least, most = min(least, leaks.min()), max(most, leaks.max())
    mean_error = squared_error / (3 * light.size)
    psnr = 10 * math.log10(255**2 / mean_error) if mean_error > 1e-18 else math.inf
    dark = (leak_sum / leak_count, most - least) if leak_count else (math.nan, math.nan)
    return DisplayedPicture(shown, psnr, float(lost), (light.min(), light.max()), *map(float, dark))
