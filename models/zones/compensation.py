"""Compensates each sub-pixel for the local backlight level."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from models.pixels import Integers, Pixels, bands
from models.zones.field import Blend, levels_of
from tcon_spec.design import Design
from tcon_spec.settings import Panel
from tcon_spec.zones import tables
from tcon_spec.zones.spread import FULL_LEVEL
from tcon_spec.zones.tiling import sides_of


@lru_cache(4)
def _tables(panel: Panel) -> tuple[Integers, NDArray[np.uint8]]:
    """The output for each bin of light and input, and where each light's bin starts in it."""
    quarters = tables.gains(panel)[:, None] * tables.roots(panel) >> tables.GAIN_BITS + 2
    outputs = tables.greys_of_roots(panel).take(quarters, mode="clip").astype(np.uint8)
    return 256 * tables.bin_of(np.arange(FULL_LEVEL + 1)), outputs.ravel()


def compensate(frame: Pixels, drives: Integers, design: Design) -> Pixels:
    (height, width), (starts, outputs) = frame.shape[:2], _tables(design.settings.panel)
    across, down = sides_of(design.settings.zones, design.raster)
    columns = Blend(down.axis, down.pixel_places(height)).of(levels_of(drives).T).T
    along_line = Blend(across.axis, across.pixel_places(width))
    raised = np.empty_like(frame)
    for rows in bands(frame):
        places = starts.take(along_line.of(columns[rows])).repeat(3).reshape(frame[rows].shape)
        places += frame[rows]
        outputs.take(places, out=raised[rows], mode="wrap")
    return raised
