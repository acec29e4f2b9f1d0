"""When rows are driven and the backlight changes. Times are in frames, from the first row."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from models.pixels import Singles
from tcon_spec.curves import Reals

STEPS = 8  # of a frame
STILL_FRAMES = 4
KEPT_FRAMES = STILL_FRAMES + 1

# The windows that end during a frame begin during the one before it.
_EDGES = np.arange(-STEPS, STEPS + 1) / STEPS
_AGES = np.arange(STEPS)[:, None] + STEPS - np.arange(2 * STEPS)
WINDOWS: Singles = (((_AGES >= 0) & (_AGES < STEPS)) / STEPS).astype(np.float32)  # [window, step]


class Change(NamedTuple):
    """The backlight takes a new value: one for all of it, or one for each LED."""

    time: ArrayLike  # one for the whole backlight, or one for each row of LEDs; may pass 1
    light: ArrayLike


def cell_weights(row_times: Reals, response: float) -> Singles:
    """[row, step, frame]: the share of each kept frame in a cell's mean transmittance.

    The latest frame comes last. The cell is taken to have settled on the first, and `row_times`
    is [row, frame] for the others.
    """
    driven = row_times[:, None] + np.arange(1 - STILL_FRAMES, 1)
    elapsed = np.maximum(_EDGES[:, None] - driven, 0)
    integrals = elapsed + response * np.expm1(-elapsed / response) if response else elapsed
    reached = np.diff(integrals, axis=1) * STEPS
    return (-np.diff(reached, axis=2, prepend=1, append=0)).astype(np.float32)


class BacklightHistory:
    """The backlight over the latest two frames. Give each LED's changes in the order of time."""

    def __init__(self, light: ArrayLike) -> None:
        self._oldest = np.atleast_2d(np.asarray(light, np.float64))
        self._changes: list[tuple[Reals, Reals]] = []

    def next_frame(self, changes: Iterable[Change]) -> Singles:
        """[step, LED row, LED column]: the mean light during each step."""
        self._changes = [(time - 1, light) for time, light in self._changes]
        self._changes += [
            (np.reshape(time, (-1, 1)), np.atleast_2d(light)) for time, light in changes
        ]
        while self._changes and self._changes[0][0].max() <= _EDGES[0]:
            self._oldest = self._changes.pop(0)[1]
        before, steps = self._oldest, np.tile(self._oldest, (2 * STEPS, 1, 1))
        for time, light in self._changes:
            steps += np.clip((_EDGES[1:, None, None] - time) * STEPS, 0, 1) * (light - before)
            before = light
        return steps.astype(np.float32)
