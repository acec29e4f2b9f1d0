"""Compensates each sub-pixel for the local backlight level."""

import numpy as np

from models.pixels import Integers, Pixels, bands
from models.zones.field import Blend, levels_of
from tcon_spec.design import Design
from tcon_spec.zones import tables
from tcon_spec.zones.spread import FULL_LEVEL
from tcon_spec.zones.tiling import sides_of

_BINS = tables.bin_of(np.arange(FULL_LEVEL + 1))


def compensate(frame: Pixels, drives: Integers, design: Design) -> Pixels:
    panel, (height, width) = design.settings.panel, frame.shape[:2]
    across, down = sides_of(design.settings.zones, design.raster)
    columns = Blend(down.axis, down.pixel_places(height)).of(levels_of(drives).T).T
    along_line = Blend(across.axis, across.pixel_places(width))
    gain_of_light = tables.gains(panel).astype(np.uint32)[_BINS]
    roots = tables.roots(panel).astype(np.uint32)
    greys = tables.greys_of_roots(panel).astype(np.uint8)
    raised = np.empty_like(frame)
    for rows in bands(frame):
        gains = gain_of_light.take(along_line.of(columns[rows]))
        quarters = roots.take(frame[rows]) * gains[..., None] >> tables.GAIN_BITS + 2
        raised[rows] = greys.take(quarters, mode="clip")
    return raised
