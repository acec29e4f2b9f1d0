"""The light spread along one axis as integers: the contents of the hardware's ROMs."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tcon_spec.errors import InputError
from tcon_spec.settings import MAX_REACH, Zones
from tcon_spec.zones.spread import falloff

Integers = NDArray[np.int64]

PHASE_BITS = 9  # a position (`place`) is in 512ths of a pitch
WEIGHT_BITS = 15  # the weights of a phase add up to 2^15
SCALE_BITS, SCALE_WIDTH = 14, 18  # fraction bits, and all bits, of an edge's scale
_NEGLIGIBLE = 2e-4  # of the light at a place


@dataclass(frozen=True, eq=False)
class Axis:
    """A position's cell is the number of LEDs before it. Its tap t is LED cell − reach + t."""

    leds: int
    reach: int
    weights: Integers  # [phase, tap]
    # By distance from the nearer edge: the normalising factor for the missing LEDs.
    scales: Integers

    @property
    def taps(self) -> int:
        return 2 * self.reach

    @property
    def last_place(self) -> int:
        return (self.leds << PHASE_BITS) - 1

    def weights_at(self, places: Integers) -> Integers:
        """[place, LED]"""
        cells, phases = np.divmod(places + (1 << PHASE_BITS - 1), 1 << PHASE_BITS)
        padded = np.zeros((len(places), self.leds + self.taps), np.int64)
        np.put_along_axis(padded, cells[:, None] + np.arange(self.taps), self.weights[phases], 1)
        return padded[:, self.reach : -self.reach]

    def scales_at(self, places: Integers) -> Integers:
        from_edge = np.minimum(places, self.last_place - places)
        return self.scales[np.minimum(from_edge, len(self.scales) - 1)]


@lru_cache
def axis_of(zones: Zones, leds: int) -> Axis:
    phases = (np.arange(1 << PHASE_BITS) + 0.5) / (1 << PHASE_BITS)
    light = falloff(zones, phases[:, None] + MAX_REACH - 1 - np.arange(2 * MAX_REACH))

    def within(reach: int) -> NDArray[np.float64]:
        return light[:, MAX_REACH - reach : MAX_REACH + reach]

    reach, most = 1, min(leds, MAX_REACH)
    while reach < most and (within(reach).sum(1) < (1 - _NEGLIGIBLE) * light.sum(1)).any():
        reach += 1
    # Rounding the running sum keeps the total exact.
    ends = within(reach).cumsum(1)
    ends = np.rint(ends / ends[:, -1:] * (1 << WEIGHT_BITS)).astype(np.int64)
    weights = np.diff(ends, prepend=0)
    near_edge = np.arange(min(leds << PHASE_BITS - 1, (2 * reach - 1 << PHASE_BITS - 1) + 1))
    present = Axis(leds, reach, weights, near_edge).weights_at(near_edge).sum(1)
    scales = np.rint((1 << WEIGHT_BITS + SCALE_BITS) / np.maximum(present, 1)).astype(np.int64)
    if scales.max() >> SCALE_WIDTH:
        raise InputError("zones.profile: almost none of an LED's light falls in its own zone")
    return Axis(leds, reach, weights, scales)
