"""The light spread function of a direct-lit backlight, in floating point and zone pitches."""

import numpy as np
from numpy.typing import ArrayLike

from tcon_spec.curves import Reals
from tcon_spec.settings import Zones

FULL_LEVEL = 65535


def falloff(zones: Zones, distances: ArrayLike) -> Reals:
    """h(d). A measured profile is interpolated linearly, and is zero beyond its last point."""
    away = np.abs(np.asarray(distances, np.float64))
    if zones.profile is None:
        return np.exp(-(away**2) / (2 * zones.spread**2))
    measured_at, light = np.array(zones.profile).T
    return np.interp(away, measured_at, light, right=0)


def shares(zones: Zones, places: Reals, leds: int, widening: float = 1) -> Reals:
    """[place, LED]: each LED's share of the light along one axis, on which LED n is at n + 0.5."""
    light = falloff(zones, (places[:, None] - np.arange(leds) - 0.5) / widening)
    return light / np.maximum(light.sum(axis=1, keepdims=True), 1e-300)


def pixel_shares(zones: Zones, pixels: int, leds: int, widening: float = 1) -> Reals:
    return shares(zones, (np.arange(pixels) + 0.5) * leds / pixels, leds, widening)
