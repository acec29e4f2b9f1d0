"""Maps a picture onto the LED grid, and divides it into tiles for statistics."""

from dataclasses import dataclass

import numpy as np

from tcon_spec.settings import Zones
from tcon_spec.timing import Raster, ceil_div
from tcon_spec.zones.weights import PHASE_BITS, Axis, Integers, axis_of

STEP_BITS = 23  # fraction bits of a step, in pitches
STEP_WIDTH = 30


@dataclass(frozen=True)
class Side:
    """The picture's width or its height."""

    axis: Axis
    pixels: int  # without the padding of a line's last clock
    tile: int  # pixels

    @property
    def tiles(self) -> int:
        return ceil_div(self.pixels, self.tile)

    @property
    def pixel_step(self) -> int:
        return self._step(1)

    @property
    def tile_step(self) -> int:
        return self._step(min(self.tile, self.pixels))

    def pixel_places(self, count: int) -> Integers:
        return self.places(self.pixel_step, count)

    def corner_places(self) -> Integers:
        return self.places(self.tile_step, self.tiles + 1, centred=False)

    def places(self, step: int, count: int, centred: bool = True) -> Integers:
        fine = step * np.arange(count) + (step >> 1) * centred
        return np.minimum(fine >> STEP_BITS - PHASE_BITS, self.axis.last_place)

    def _step(self, pixels: int) -> int:
        return ((pixels * self.axis.leds << STEP_BITS) + self.pixels // 2) // self.pixels


def sides_of(zones: Zones, raster: Raster) -> tuple[Side, Side]:
    """Horizontal, then vertical. A tile is a whole number of clocks wide."""
    tile_clocks = ceil_div(raster.active, zones.columns * zones.tiles_each_way)
    tile_lines = ceil_div(raster.height, zones.rows * zones.tiles_each_way)
    return (
        Side(axis_of(zones, zones.columns), raster.timing.width, tile_clocks * raster.links),
        Side(axis_of(zones, zones.rows), raster.height, tile_lines),
    )
