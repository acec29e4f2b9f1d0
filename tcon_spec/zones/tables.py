"""The tables derived from the panel's curve: the gain and the knee for each backlight level."""

from functools import lru_cache

import numpy as np

from tcon_spec import curves
from tcon_spec.curves import Reals
from tcon_spec.settings import Panel, Zones
from tcon_spec.timing import Raster
from tcon_spec.zones.spread import FULL_LEVEL, pixel_shares
from tcon_spec.zones.tiling import Side, sides_of
from tcon_spec.zones.weights import SCALE_BITS, WEIGHT_BITS, Integers

GAIN_BITS, GAIN_WIDTH = 12, 18  # fraction bits, and all bits
KNEE_WIDTH = 9  # in half grey levels
# A light below the limit is in bin first + (light >> shift). Dim light needs the finest.
BINS = ((2048, 0, 3), (16384, 256, 6), (65536, 512, 7))  # limit, first, shift
_GREYS = np.arange(256)


def bin_of(light: Integers) -> Integers:
    choices = [first + (light >> shift) for _, first, shift in BINS]
    return np.select([light < limit for limit, _, _ in BINS], choices)


def _bin_ends() -> tuple[Reals, Reals]:
    """The minimum and maximum light in each bin, from 0 to 1."""
    sizes = np.concatenate([np.full(limit >> shift, 1 << shift) for limit, _, shift in BINS])
    least = np.concatenate([np.arange(0, limit, 1 << shift) for limit, _, shift in BINS])
    return least / FULL_LEVEL, (least + sizes - 1) / FULL_LEVEL


@lru_cache
def gains(panel: Panel) -> Integers:
    """The compensation gain for the light of each bin."""
    middle = np.mean(_bin_ends(), axis=0)
    wanted = np.rint(middle ** (-1 / panel.gamma) * (1 << GAIN_BITS)).astype(np.int64)
    return np.minimum(wanted, (1 << GAIN_WIDTH) - 1)


@lru_cache
def roots(panel: Panel) -> Integers:
    """Maps each grey level to the level with equal light under `panel.gamma`, in sixteenths."""
    return np.rint(16 * _as_power_law(panel)).astype(np.int64)


@lru_cache
def greys_of_roots(panel: Panel) -> Integers:
    """The inverse of `roots`, indexed in quarters."""
    steps = _as_power_law(panel)
    return np.searchsorted((steps[:-1] + steps[1:]) / 2, (np.arange(1024) + 0.5) / 4)


def _as_power_law(panel: Panel) -> Reals:
    return 255 * curves.light(panel) ** (1 / panel.gamma)


@lru_cache
def knees(panel: Panel, zones: Zones, raster: Raster) -> Integers:
    """By the bin of a tile's darkest corner: the highest unclipped level, in half grey levels."""
    light = _bin_ends()[0]
    for side in reversed(sides_of(zones, raster)):
        light = _least_between_corners(zones, side, light)
    if panel.curve is None:
        greys = 255 * light ** (1 / panel.gamma)
    else:
        greys = np.interp(-light, -curves.light(panel)[::-1], _GREYS[::-1])
    is_compensated = gains(panel) < (1 << GAIN_WIDTH) - 1
    return np.floor(2 * greys).astype(np.int64) * is_compensated


def _least_between_corners(zones: Zones, side: Side, at_corners: Reals) -> Reals:
    """A lower bound on the true light between two corners with this computed light.

    Any blend of the corners is at least as bright. The worst case turns the LEDs on in increasing
    order of their contribution to the pixel relative to their contribution to the blend.
    """
    corners, axis = side.corner_places(), side.axis
    scales = axis.scales_at(corners) / (1 << WEIGHT_BITS + SCALE_BITS)
    counted = axis.weights_at(corners) * scales[:, None]
    tiles, within = np.divmod(np.arange(side.pixels), side.tile)
    along = ((within + 0.5) / np.minimum(side.tile, side.pixels - tiles * side.tile))[:, None]
    blends = (1 - along) * counted[tiles] + along * counted[tiles + 1]
    least = np.ones_like(at_corners)
    for blend, true in zip(blends, pixel_shares(zones, side.pixels, axis.leds), strict=True):
        blend, true = blend[blend > 0], true[blend > 0]
        order = np.argsort(true / blend)
        blended, given = (np.append(0, shares[order].cumsum()) for shares in (blend, true))
        np.minimum(least, np.interp(at_corners, blended, given), out=least)
    return least
