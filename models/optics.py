"""The optical model: backlight times transmittance, and the figures derived from it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from models import gamma_references, histogram
from models.pixels import GREYS, Pixels, bands, map_channels
from models.rounding import nearest
from tcon_spec import curves
from tcon_spec.curves import Reals
from tcon_spec.settings import Panel, Settings

_Floats = NDArray[Any]  # of either precision

WEAR_EXPONENT = 1.7  # an OLED is taken to age as its light to this power


def shown_greys(settings: Settings, duty: float, references: Sequence[int] | None = None) -> Reals:
    """For each output code, the grey level that would look the same under the full backlight.

    `duty` is 255 for all the light that the user's brightness asks for, and may be more.
    `references` are the gamma buffer's sixteen codes. Those of duty 255 stand for the panel's own
    curve, so their rounding is not counted as a loss.
    """
    panel = settings.effective().panel
    greys = panel_greys(panel)
    if duty == 255 and _is_undimmed(settings, references):
        return greys
    return greys_giving(panel, duty / 255 * transmittances(settings, references), greys)


def transmittances(settings: Settings, references: Sequence[int] | None = None) -> Reals:
    """What a cell transmits at each output code."""
    panel = settings.effective().panel
    if references is None or _is_undimmed(settings, references):
        return np.interp(panel_greys(panel), GREYS, curves.light(panel))
    return np.interp(panel_greys(panel), GREYS, _through_ladder(settings, references))


def _is_undimmed(settings: Settings, references: Sequence[int] | None) -> bool:
    return references is None or tuple(references) == gamma_references.references(settings, 255)


def panel_greys(panel: Panel) -> Reals:
    """The grey level that the panel displays for each output code."""
    return GREYS.astype(np.float64) if panel.bits == 8 else (GREYS >> 2) * 255 / 63


def shown_picture(pixels: Pixels, greys: Reals) -> Pixels:
    """The output as displayed, given `shown_greys`."""
    return map_channels(pixels, nearest(greys))


def psnr(source: Pixels, pixels: Pixels, greys: Reals) -> float:
    """Of the displayed output against its source, in dB; infinite if they are equal."""
    table, squared_error = greys.astype(np.float32), 0.0
    for rows in bands(source):
        error = table.take(pixels[rows]).ravel()
        error -= source[rows].ravel()
        squared_error += float(np.square(error, out=error).sum())
    return 10 * math.log10(255**2 * source.size / squared_error) if squared_error else math.inf


def oled_wear(panel: Panel, pixels: Pixels) -> float:
    """The mean rate at which a picture ages the sub-pixels; 1 for white. A model only."""
    return float(histogram.count(pixels) @ _wear_rates(panel)) / pixels.size


def sticking_saved(panel: Panel, low: int, high: int) -> float:
    """The fraction by which the range low..high reduces the wear difference of white and black."""
    rates = _wear_rates(panel)
    return float(1 - (rates[high] - rates[low]))


def _wear_rates(panel: Panel) -> Reals:
    return curves.light(panel) ** WEAR_EXPONENT


def _through_ladder(settings: Settings, references: Sequence[int]) -> Reals:
    """Each grey level's transmittance. Between taps the ladder keeps its undimmed ratios."""
    gamma, codes = settings.gamma, np.array(references)
    taps = np.array(gamma.taps)
    tap_volts = (codes[7::-1] - codes[8:]) / 2 * gamma.supply / 1024
    undimmed = curves.cell_volts(settings.panel, curves.light(settings.panel))
    above = np.maximum(1, np.searchsorted(taps, GREYS))
    foot, top = taps[above - 1], taps[above]
    span = undimmed[top] - undimmed[foot]
    evenly = (GREYS - foot) / (top - foot)  # for levels over which the curve is flat
    ratios = np.divide(undimmed - undimmed[foot], span, out=evenly, where=span != 0)
    volts = tap_volts[above - 1] + ratios * (tap_volts[above] - tap_volts[above - 1])
    return curves.transmittance(settings.panel, volts)


def light_of(panel: Panel, greys: _Floats) -> _Floats:
    """T, between integer grey levels too."""
    if panel.curve is None:
        return (greys / 255) ** panel.gamma
    return np.interp(greys, GREYS, curves.light(panel))


def greys_giving(panel: Panel, light: _Floats, preferred: ArrayLike) -> _Floats:
    """T⁻¹. Where a measured curve is flat, the grey level nearest to `preferred` is chosen."""
    if panel.curve is None:
        return 255 * light ** (1 / panel.gamma)
    curve = curves.light(panel)
    highest = np.interp(light, curve, GREYS)
    lowest = np.interp(-light, -curve[::-1], GREYS[::-1])
    return np.clip(preferred, lowest, highest)
