"""The light that leaves a scanned panel, averaged over a sliding window of one frame time."""

from collections import deque

import numpy as np

from models import optics
from models.pixels import Integers, Pixels, Singles
from models.seen.frame import LitFrame
from models.seen.scan import KEPT_FRAMES, WINDOWS, BacklightHistory, cell_weights
from models.zones.light import diffuser
from tcon_spec.curves import Reals
from tcon_spec.design import Design

Places = Integers | slice


class ScannedPanel:
    """Takes a run's frames in order. It keeps the latest few, which must not change.

    widening: with zones, the panel's true spread over the one in the settings.
    stride: the frames hold only one row and one column in so many.
    """

    def __init__(self, design: Design, widening: float = 1, stride: int = 1) -> None:
        self._settings, timing = design.settings.effective(), design.raster.timing
        self._response = self._settings.panel.response_ms / 1000 * design.refresh_hz
        self._usual_times, self._stride = np.arange(timing.height) / timing.v_total, stride
        down: Singles = np.ones((timing.height, 1), np.float32)
        across: Singles = np.ones((1, timing.width), np.float32)
        if self._settings.zones.enabled:
            down, across = diffuser(self._settings.zones, (timing.width, timing.height), widening)
        self._down, self._across = down[::stride], across[:, ::stride]
        self.width = self._across.shape[1]
        self._history: BacklightHistory | None = None
        self._frames: deque[tuple[Pixels, Singles]] = deque(maxlen=KEPT_FRAMES)
        self._lights: deque[Singles] = deque(maxlen=KEPT_FRAMES)
        self._row_times: deque[Reals] = deque(maxlen=KEPT_FRAMES - 1)

    def add(self, frame: LitFrame) -> None:
        self._history = self._history or BacklightHistory(frame.light)
        self._steps = self._history.next_frame(frame.changes)
        table = optics.transmittances(self._settings, frame.references).astype(np.float32)
        row_times = self._usual_times if frame.row_times is None else frame.row_times
        for _ in range(1 if self._frames else KEPT_FRAMES):
            self._frames.append((frame.pixels, table))
            self._lights.append(np.atleast_2d(frame.light).astype(np.float32))
            self._row_times.append(row_times[:: self._stride])

    def light(self, rows: Places, windows: slice = slice(None)) -> Singles:
        """[row, window, channel, column], for the windows that end during the latest frame."""
        targets = [
            table.take(pixels[rows, : self.width].transpose(0, 2, 1), mode="wrap")
            for pixels, table in self._frames
        ]
        return self._windowed(np.stack(targets, axis=1), rows, slice(None), windows)

    def gains(self, rows: Places, columns: Places) -> Singles:
        """[row, window, column]: light as seen over light as meant, under exact compensation."""
        lights = np.maximum(self._spread(np.stack(self._lights), rows, columns), 1e-9)
        return self._windowed(1 / lights[:, :, None], rows, columns, slice(None))[:, :, 0]

    def _windowed(self, targets: Singles, rows: Places, columns: Places, windows: slice) -> Singles:
        """From the transmittances that were driven, as [row, frame, channel, column]."""
        count, _, channels, width = targets.shape
        times = np.stack([each[rows] for each in self._row_times], axis=1)
        cells = cell_weights(times, self._response) @ targets.reshape(count, KEPT_FRAMES, -1)
        lit = cells.reshape(count, -1, channels, width)
        lit *= self._spread(self._steps, rows, columns)[:, :, None]
        return (WINDOWS[windows] @ cells).reshape(count, -1, channels, width)

    def _spread(self, leds: Singles, rows: Places, columns: Places) -> Singles:
        """From [time, LED row, LED column] to [row, time, column]."""
        lines = (self._down[rows] @ leds).transpose(1, 0, 2)
        across = self._across[:, columns]
        if len(across) == 1:  # every share is 1
            return np.broadcast_to(lines, (*lines.shape[:2], across.shape[1]))
        return lines @ across
