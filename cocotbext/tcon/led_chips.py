"""Model of the LED drivers of a local-dimming backlight."""

from typing import Any

import numpy as np
from cocotb.simtime import get_sim_time
from cocotb.triggers import First, ReadOnly
from numpy.typing import NDArray

from cocotbext.tcon.base import (
    Callback,
    ErrorCallback,
    PinMonitor,
    one_bit,
    read,
    watchable,
    width_of,
)
from cocotbext.tcon.transactions import LedLatch
from cocotbext.tcon.wire.leds import MINIMUM_NS, LedControl, LedDecoder, LedWrite

_BATCH = 4096  # pin changes that are buffered before decoding


class LedChips(PinMonitor):
    """Chains of TLC5955 or TLC6C5748-Q1. Reports each greyscale write, and checks timing.

    sin: one bit per chain. The other pins are shared. X or Z is allowed before the first edge.
    chips: the length of each chain.
    current: the highest maximum-current code that the LEDs are rated for.
    """

    def __init__(
        self,
        sclk: Any,
        sin: Any,
        lat: Any,
        gsclk: Any,
        *,
        chips: int = 1,
        current: int = 7,
        callback: Callback = None,
        on_error: ErrorCallback = None,
    ) -> None:
        if not isinstance(chips, int) or chips < 1:
            raise ValueError(f"chips must be a whole number from 1 up, not {chips!r}")
        self.levels: NDArray[np.int64] | None = None  # as last latched
        self._pins = one_bit(sclk, "sclk"), one_bit(lat, "lat"), one_bit(gsclk, "gsclk"), sin
        self._decoder, self._current = LedDecoder(width_of(sin, "sin"), chips), current
        super().__init__(lat, callback, on_error)

    @property
    def controls(self) -> tuple[LedControl, ...] | None:
        """Each chip's control data, chain by chain. None until written."""
        return self._decoder.controls

    async def _monitor_recv(self) -> None:
        changes: list[tuple[int, ...]] = []
        watched = {watchable(pin) for pin in self._pins}
        has_started = is_safe = False
        while True:
            await ReadOnly()
            levels = [read(pin) for pin in self._pins]
            if None in levels and has_started:
                self._violation("a pin is X or Z")
            sclk, lat, gsclk, sin = (level or 0 for level in levels)
            has_started |= bool(sclk or lat or gsclk)
            changes.append((round(get_sim_time("ps")), sclk, lat, gsclk, sin))
            if gsclk and not is_safe:
                is_safe = True
                if not self.controls or any(chip.current is None for chip in self.controls):
                    self._violation("GSCLK ran before the maximum current had been written twice")
            if lat or len(changes) == _BATCH:
                for write in self._decoder.decode(*np.array(changes).T):
                    self._take(write)
                self._check_timing(self._decoder.shortest)
                changes.clear()
            await First(*(pin.value_change for pin in watched))

    def _take(self, write: LedWrite) -> None:
        self._check_timing(dict(write.shortest))
        if write.fault:
            self._violation(write.fault)
        elif write.levels is not None:
            self.levels = write.levels
            self._recv(LedLatch(write.time / 1e3, write.levels))
        elif (
            code := max(max(chip.current or (0,)) for chip in write.controls or ())
        ) > self._current:
            self._violation(
                f"the maximum current has code {code}, above the limit of {self._current}"
            )

    def _check_timing(self, shortest: dict[str, int]) -> None:
        """Each violation is removed from `shortest`, so that it is reported once."""
        for name, least in MINIMUM_NS.items():
            if name in shortest and shortest[name] / 1e3 < least:
                took = shortest.pop(name) / 1e3
                self._violation(f"{name} was {took:g} ns, and must be {least:.3g} ns or more")
