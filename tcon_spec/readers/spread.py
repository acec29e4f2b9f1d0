"""One LED's measured spread, converted to the form that `zones.profile` holds."""

import re

import numpy as np

from tcon_spec.errors import InputError
from tcon_spec.readers.tables.columns import Table
from tcon_spec.settings import MAX_REACH

_OTHER_UNITS = re.compile(
    r"(?<![a-z])(?<!cd/)(?:[mcuµμ]m|(?:mi[lc]|cent)\w*met\w+|microns?|inch(?:es)?|px|pixels?"
    r"|deg(?:rees?)?)(?![a-z])|(?<=[(\[])(?:m|in|mils?|rad)(?=[)\]])|°|毫米",
    re.IGNORECASE,
)
_WIDEST_HALF = 4  # pitches, at which the light must have fallen to half
_NEAR_CENTRE = 0.25  # pitches, within which there must be a reading
_HIGHEST_END = 0.1  # of the peak; the model is dark past the last reading
_NOISE = 0.02  # of the peak, by which a reading may be below 0


def spread_profile(table: Table, notes: list[str]) -> tuple[tuple[float, float], ...]:
    """Points of distance in pitches, and of luminance over the peak's."""
    distances, light = table.values.T
    advice = "give the distances in zone pitches, by dividing them by the LEDs' spacing"
    if unit := _OTHER_UNITS.search(table.first_heading):
        raise InputError(f"its distances are in {unit[0]}; {advice}")
    if light.max() <= 0 or light.min() < -_NOISE * light.max():
        raise InputError("the luminance must be 0 or more, in linear units such as cd/m²")
    light = np.maximum(light, 0) / light.max()
    if np.abs(distances[light >= 0.5]).max() > _WIDEST_HALF:
        raise InputError(f"the light is still half at {_WIDEST_HALF} pitches; {advice}")
    if np.abs(distances[light >= 0.5]).min() > 1:
        raise InputError("the light is not brightest near 0; measure from the LED's centre")
    away = np.unique(np.abs(distances))
    if away[0] > _NEAR_CENTRE:
        raise InputError(f"its nearest reading is at {away[0]:g}; give one at the LED, at 0")
    sides = [
        _side(away, sign * distances, light) for sign in (1, -1) if (sign * distances > 0).any()
    ]
    if not sides:
        raise InputError("give the luminance at more distances than 0")
    if len(sides) == 2:
        notes.append("the two sides of the LED are averaged")
    light = np.nanmean(sides, axis=0)
    if away[-1] > MAX_REACH:
        notes.append(f"light from further than {MAX_REACH} pitches is left out")
        ends = np.append(away[away < MAX_REACH], MAX_REACH)
        away, light = ends, np.interp(ends, away, light)
    light = (light / light.max()).round(9)
    if light[-1] > _HIGHEST_END and away[-1] >= 0.5:  # `Zones` refuses one that ends sooner
        raise InputError(
            f"it is cut short: it ends at {light[-1]:.0%} of the peak, at distance {away[-1]:g}; "
            f"measure further out, until the light is {_HIGHEST_END:.0%} or less"
        )
    return tuple(zip(away.tolist(), light.tolist(), strict=True))


def _side(away: np.ndarray, distances: np.ndarray, light: np.ndarray) -> np.ndarray:
    """The light at each of `away` from the readings at 0 and up; NaN past the last."""
    known, which = np.unique(distances[distances >= 0], return_inverse=True)
    means = np.bincount(which, light[distances >= 0]) / np.bincount(which)
    return np.interp(away, known, means, right=np.nan)
