"""An open-drain bus and a part on it, for block tests. Both work by events, not clock by clock."""

from collections.abc import Callable
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

from scoreboards.observed import Transfer, Wave
from tb.domains import PERIOD_PS
from tb.monitors.i2c import I2cMonitor


def now() -> int:
    """In clocks, counted at their rising edges."""
    return (int(get_sim_time("ps")) + PERIOD_PS // 2) // PERIOD_PS


async def wait(clocks: int) -> None:
    if clocks:
        await Timer(clocks * PERIOD_PS, "ps")


class Probe:
    """Records a pin from now on. An X fails the test."""

    def __init__(self, pin: Any) -> None:
        self._times, self._values = [now()], [int(pin.value)]
        cocotb.start_soon(self._follow(pin))

    async def _follow(self, pin: Any) -> None:
        while True:
            await pin.value_change
            self._times.append(now())
            self._values.append(int(pin.value))

    @property
    def wave(self) -> Wave:
        return Wave.from_steps(self._times, self._values, now() + 1)

    @property
    def pulses(self) -> int:
        return len(self.wave.rises)


class Line:
    """One wire with its pull-up. The master pulls it through `<name>_low`, and sees `<name>_in`."""

    def __init__(self, dut: Any, name: str) -> None:
        self.pin, self.level = getattr(dut, f"{name}_in"), 1
        self.on_change: Callable[[], None] = lambda: None
        self._pulling: set[str] = set()
        self._steps = {now(): 1}
        self.pin.value = 1
        cocotb.start_soon(self._follow(getattr(dut, f"{name}_low")))

    async def _follow(self, pull: Any) -> None:
        while True:
            await pull.value_change
            self.pull("master", bool(pull.value))

    def pull(self, who: str, low: bool) -> None:
        self._pulling = self._pulling | {who} if low else self._pulling - {who}
        if self.level == bool(self._pulling):
            self.pin.value = self._steps[now()] = self.level = 1 - self.level
            self.on_change()

    def hold(self, clocks: int) -> None:
        async def release() -> None:
            # Between two edges, so that no simulator has to choose which comes first.
            await Timer((now() + clocks) * PERIOD_PS - int(get_sim_time("ps")), "ps")
            self.pull("hold", False)

        self.pull("hold", True)
        cocotb.start_soon(release())

    def since(self, start: int) -> Wave:
        wave = Wave.from_steps(list(self._steps), list(self._steps.values()), now() + 1)
        return wave.between(start, wave.end)


class Bus:
    def __init__(self, dut: Any, prefix: str = "") -> None:
        self.scl, self.sda = Line(dut, f"{prefix}scl"), Line(dut, f"{prefix}sda")
        self._monitor, self._read_to = I2cMonitor(), now()

    @property
    def is_free(self) -> bool:
        return bool(self.scl.level and self.sda.level)

    def transfers(self) -> list[Transfer]:
        """Those that ended since the last call."""
        start, self._read_to = self._read_to, now()
        return self._monitor.feed(self.scl.since(start), self.sda.since(start))


class Part:
    """Answers at any address. It takes a byte as SCL falls after the eighth bit, as real ones do.

    refuses: the byte of each transfer that gets no acknowledge.
    stretches: clocks for which SCL is held, by the number of its falls since START (from 0).
    replies: what a read returns.
    """

    def __init__(self, bus: Bus, on_byte: Callable[[int, bytes], object] | None = None) -> None:
        self.refuses: int | None = None
        self.stretches: dict[int, int] = {}
        self.replies = b""
        self.taken = b""  # since the last START
        self._bus, self._on_byte = bus, on_byte
        self._listening, self._falls, self._heard, self._stuck = False, 0, 0, 0
        bus.scl.on_change, bus.sda.on_change = self._clock, self._data

    def jam(self, falls: int) -> None:
        """Hold SDA low until SCL has fallen so many times."""
        self._stuck = falls
        self._bus.sda.pull("jam", falls > 0)
        self._listening = False

    def _data(self) -> None:
        if self._bus.scl.level:
            self._listening, self._falls = not self._bus.sda.level, 0
            if self._listening:
                self.taken = b""

    def _clock(self) -> None:
        sda = self._bus.sda
        if self._bus.scl.level:
            self._heard = (self._heard << 1 | sda.level) & 0xFF
            return
        if self._stuck:
            self.jam(self._stuck - 1)
        byte, bit = divmod(self._falls, 9)
        if bit == 0 and byte and self._heard & 1:  # the last byte had no acknowledge
            self._listening = False
        if not self._listening:
            sda.pull("part", False)
            return
        if clocks := self.stretches.get(self._falls):
            self._bus.scl.hold(clocks)
        self._falls += 1
        if byte and self.taken[0] & 1:
            sda.pull("part", bit < 8 and not self.replies[byte - 1] << bit & 0x80)
            return
        takes = bit == 8 and byte != self.refuses
        if takes:
            self.taken += bytes([self._heard])
            if self._on_byte:
                self._on_byte(now(), self.taken)
        sda.pull("part", takes)
