"""The light that leaves a scanned panel, averaged over a sliding window of one frame time."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

from models import optics
from models.pixels import Integers, Pixels
from models.seen.frame import LitFrame, asked_light
from models.seen.scan import KEPT_FRAMES, WINDOWS, BacklightHistory, Singles, cell_weights
from tcon_spec.curves import Reals
from tcon_spec.design import Design
from tcon_spec.zones.spread import pixel_shares

Places = Integers | slice


class ScannedPanel:
    """Give it a run's frames in turn. It keeps the latest few, which must not change.

    Light is given out as a fraction of what the user's brightness asks for.
    """

    def __init__(self, design: Design, row_times: Reals | None = None) -> None:
        """`row_times` are in frames from the first row. They default to those of the timing."""
        self._settings, timing = design.settings.effective(), design.raster.timing
        self.width, zones = timing.width, self._settings.zones
        if row_times is None:
            row_times = np.arange(timing.height) / timing.v_total
        response = self._settings.panel.response_ms / 1000 * timing.frame_hz
        self._weights = cell_weights(row_times, response)
        self._asked = asked_light(self._settings.backlight)
        self._down = np.ones((timing.height, 1), np.float32)
        self._across = np.ones((1, timing.width), np.float32)
        if zones.enabled:
            self._down = _singles(pixel_shares(zones, timing.height, zones.rows))
            self._across = _singles(pixel_shares(zones, timing.width, zones.columns).T)
        self._history: BacklightHistory | None = None
        self._frames: deque[tuple[Pixels, Singles]] = deque(maxlen=KEPT_FRAMES)
        self._lights: deque[Singles] = deque(maxlen=KEPT_FRAMES)

    def add(self, frame: LitFrame) -> None:
        self._history = self._history or BacklightHistory(frame.light)
        self._steps = self._history.next_frame(frame.changes) / np.float32(self._asked)
        table = optics.transmittances(self._settings, frame.references).astype(np.float32)
        light = np.atleast_2d(frame.light / self._asked).astype(np.float32)
        for _ in range(1 if self._frames else KEPT_FRAMES):
            self._frames.append((frame.pixels, table))
            self._lights.append(light)

    def backlight(self, rows: Places) -> Singles:
        """[row, column]: the latest frame's own backlight, as in the static model."""
        return self._down[rows] @ self._lights[-1] @ self._across

    def light(self, rows: Places, columns: Places | None = None) -> Singles:
        """[row, window, channel, column], for each window that ends during the latest frame."""
        columns = slice(self.width) if columns is None else columns
        targets = [
            table.take(pixels[rows][:, columns].transpose(0, 2, 1))
            for pixels, table in self._frames
        ]
        return self._windowed(np.stack(targets, axis=1), rows, columns)

    def gains(self, rows: Places, columns: Places) -> Singles:
        """[row, window, column]: light as seen over light as meant, under exact compensation."""
        lights = self._spread(np.stack(self._lights), rows, columns)
        return self._windowed(1 / np.maximum(lights, 1e-9)[:, :, None], rows, columns)[:, :, 0]

    def _windowed(self, targets: Singles, rows: Places, columns: Places) -> Singles:
        """From the transmittances that were driven, as [row, frame, channel, column]."""
        count, _, channels, width = targets.shape
        cells = self._weights[rows] @ targets.reshape(count, KEPT_FRAMES, -1)
        lit = cells.reshape(count, -1, channels, width)
        lit *= self._spread(self._steps, rows, columns)[:, :, None]
        return (WINDOWS @ cells).reshape(count, -1, channels, width)

    def _spread(self, leds: Singles, rows: Places, columns: Places) -> Singles:
        """From [time, LED row, LED column] to [row, time, column]."""
        return (self._down[rows] @ leds).transpose(1, 0, 2) @ self._across[:, columns]


def _singles(shares: NDArray[np.float64]) -> Singles:
    """Without the far tails, whose products would be subnormal and slow."""
    return np.where(shares < 1e-12, 0, shares).astype(np.float32)
