"""Flash: the most by which a still, unclipped sub-pixel is seen away from its input."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from models import optics
from models.pixels import Integers, Pixels, Singles
from models.seen.frame import LitFrame
from models.seen.panel import ScannedPanel
from models.seen.scan import KEPT_FRAMES, STILL_FRAMES
from tcon_spec.design import Design
from tcon_spec.timing import ceil_div

TOLERANCE = 1.0  # grey levels by which a row that is not evaluated may pass the figure
_TILES_IN_PITCH = 8
_TILES_DOWN = 128
_BATCH_VALUES = 1 << 14

_Bytes = NDArray[np.uint8]


class FlashMeter:
    """Measures a run's frames in order.

    Every sub-pixel counts. Each tile's brightest still sub-pixel and largest static error bound
    its flash, and rows are evaluated in full, worst bound first, until no bound is left that
    passes the figure by more than `TOLERANCE`.
    """

    def __init__(self, design: Design, widening: float = 1) -> None:
        self.panel = ScannedPanel(design, widening)
        self._curve, zones = design.settings.effective().panel, design.settings.zones
        height, width = design.raster.height, self.panel.width
        across, down = 1, _TILES_DOWN
        if zones.enabled:
            across, down = _TILES_IN_PITCH * zones.columns, max(down, _TILES_IN_PITCH * zones.rows)
        self._tile_rows = ceil_div(height, down)
        self._tops = np.arange(0, height, self._tile_rows)
        self._lefts = np.arange(0, width, ceil_div(width, across))
        self._ages = np.zeros((height, 3 * width), np.uint8)  # frames that are equal and unclipped
        self._source: _Bytes | None = None
        self._errors: deque[_Bytes] = deque(maxlen=STILL_FRAMES)
        self._frames_before_decision = design.lag

    def measure(self, frame: LitFrame, shown: Pixels, knees: Pixels | int) -> float | None:
        """Given the static model's results. None if no sub-pixel has been still and unclipped."""
        self.panel.add(frame)
        if self._frames_before_decision:  # the step from full light comes once, after reset
            self._frames_before_decision -= 1
            return None
        peaks, is_counted = self._survey(frame.source, shown, knees)
        if not is_counted.any():
            return None
        bounds = (self._bounds(peaks) * is_counted).max(axis=1)
        bounds = np.where(is_counted.any(axis=1), bounds, -np.inf)
        bounds = bounds.repeat(self._tile_rows)[: len(shown)]
        order, flash = np.argsort(-bounds, kind="stable"), -np.inf
        batch = ceil_div(_BATCH_VALUES, self._ages.shape[1])
        for start in range(0, len(order), batch):
            if bounds[order[start]] <= flash + TOLERANCE:
                break
            flash = max(flash, self._flash_of(frame.source, order[start : start + batch]))
        return flash

    def _survey(
        self, picture: Pixels, shown: Pixels, knees: Pixels | int
    ) -> tuple[_Bytes, NDArray[np.bool_]]:
        """Age each sub-pixel. Returns each tile's brightest that counts, and whether any does."""
        source, looks = (
            each[:, : self.panel.width].reshape(len(shown), -1) for each in (picture, shown)
        )
        if isinstance(knees, int):
            limits = np.full((len(shown), 1), knees, np.uint8)
        else:
            limits = knees[:, : self.panel.width].reshape(source.shape)
        last, self._source = source if self._source is None else self._source, source
        columns = np.empty((3, len(self._tops), source.shape[1]), np.uint8)
        band = self._tile_rows * ceil_div(1 << 17, self._tile_rows * source.shape[1])
        for top in range(0, len(source), band):
            rows = slice(top, top + band)
            new, ages = source[rows], self._ages[rows]
            is_unclipped = (new <= limits[rows]).view(np.uint8)
            ages -= (ages == KEPT_FRAMES).view(np.uint8)
            ages *= (new == last[rows]).view(np.uint8)
            ages += 1
            ages *= is_unclipped
            errors = (np.maximum(new, looks[rows]) - np.minimum(new, looks[rows])) * is_unclipped
            counts = (ages == KEPT_FRAMES).view(np.uint8)
            for maxima, values in zip(columns, (errors, new * counts, counts), strict=True):
                self._fold(values, maxima[top // self._tile_rows :])
        errors, peaks, counted = np.maximum.reduceat(columns, 3 * self._lefts, axis=2)
        self._errors.append(errors)
        return peaks, counted > 0

    def _fold(self, values: _Bytes, into: _Bytes) -> None:
        """The maximum over each tile's rows."""
        whole = len(values) // self._tile_rows
        tiles = values[: whole * self._tile_rows].reshape(whole, self._tile_rows, values.shape[1])
        tiles.max(axis=1, out=into[:whole])
        if len(values) % self._tile_rows:
            into[whole] = values[whole * self._tile_rows :].max(axis=0)

    def _bounds(self, peaks: _Bytes) -> Singles:
        """The gain is smooth, so it is taken at the tiles' corners."""
        rows = np.append(self._tops, len(self._ages) - 1)
        gains = self.panel.gains(rows, np.append(self._lefts, self.panel.width - 1))
        most, least = (
            _corners(np.maximum, gains.max(axis=1)),
            _corners(np.minimum, gains.min(axis=1)),
        )
        greys, errors = peaks.astype(np.float32), np.max(self._errors, axis=0) + np.float32(0.5)
        highest = self._scaled(greys + errors, most)
        lowest = self._scaled(np.maximum(greys - errors, 0), least)
        return np.maximum(highest - greys, greys - lowest)

    def _scaled(self, greys: Singles, gains: Singles) -> Singles:
        return optics.greys_giving(self._curve, gains * optics.light_of(self._curve, greys), greys)

    def _flash_of(self, source: Pixels, rows: Integers) -> float:
        light = self.panel.light(rows)
        wanted = source[rows, : self.panel.width].transpose(0, 2, 1)
        highest = optics.greys_giving(self._curve, light.max(axis=1), wanted)
        lowest = optics.greys_giving(self._curve, light.min(axis=1), wanted)
        counts = self._ages[rows].reshape(len(rows), -1, 3).transpose(0, 2, 1) == KEPT_FRAMES
        return float((np.maximum(highest - wanted, wanted - lowest) * counts).max())


def _corners(pick: np.ufunc, grid: Singles) -> Singles:
    sides = pick(grid[:-1], grid[1:])
    return pick(sides[:, :-1], sides[:, 1:])
