"""Feeds a trace's LED pins to the chips' decoder."""

import numpy as np
from numpy.typing import NDArray

from cocotbext.tcon.wire.leds import LedDecoder, LedWrite
from tb.harness.layout import LED_PINS


class LedMonitor(LedDecoder):
    def feed(self, start: int, words: NDArray[np.uint32]) -> list[LedWrite]:
        """Takes a word for each clock from `start` on."""
        rows = np.concatenate(([0], 1 + np.flatnonzero(words[1:] != words[:-1])))
        changed = words[rows]
        places = (LED_PINS[f"led_{name}"] for name in ("sclk", "lat", "gsclk", "sin"))
        pins = (changed >> low & (1 << width) - 1 for low, width in places)
        return self.decode(start + rows, *pins)
