"""The gamma buffer's bus ports. `step` waits for a pin change, responds to it and decodes it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import Event, First, Timer

from cocotbext.tcon.base import one_bit, read, watchable, width_of
from cocotbext.tcon.open_drain import OpenDrain
from cocotbext.tcon.wire.events import Latch, Transfer
from cocotbext.tcon.wire.gamma_parts import I2cGammaBuffer, SpiGammaDacs
from cocotbext.tcon.wire.i2c import MINIMUM_NS, I2cDecoder
from cocotbext.tcon.wire.spi import SpiDecoder

OnLatch = Callable[[Latch, int], None]
OnViolation = Callable[[str], None]

_NON_VOLATILE = 0x40  # bit 14 of a word, in its high byte


def _now_ps() -> int:
    return round(get_sim_time("ps"))


class I2cPort:
    def __init__(
        self,
        scl: Any,
        sda: Any,
        address: int,
        khz: int,
        enable_level: int,
        on_latch: OnLatch,
        violation: OnViolation,
    ) -> None:
        if khz not in MINIMUM_NS:
            raise ValueError(f"khz is {khz!r}; on I2C use 100, 400 or 1000")
        if address not in range(0x80):
            raise ValueError(f"address is {address!r}; give seven bits, without the R/W bit")
        if enable_level not in (0, 1):
            raise ValueError(f"enable_level is {enable_level!r}; use 0 or 1")
        self._lines = {
            role: OpenDrain(pins, role, enable_level) for role, pins in (("scl", scl), ("sda", sda))
        }
        self.watched = [line.watched for line in self._lines.values()]
        self._changes = {watchable(pin).value_change for pin in self.watched}
        self.minimum_ns = MINIMUM_NS[khz]
        self._address, self._on_latch, self._violation = address, on_latch, violation
        self._decoder, self._registers = I2cDecoder(self._take), I2cGammaBuffer()
        self._scl, self._pointer, self._acknowledged, self._bytes = 1, 0, 0, 0
        self._nack_byte, self._nacks, self._stretch_ns = 0, 0, 0.0
        self._has_begun = self._is_held_low = False
        self._pulls_changed = Event()
        self._pulls_changed.set()

    def nack(self, byte: int, times: int) -> None:
        self._nack_byte, self._nacks = byte, times

    def stretch(self, ns: float) -> None:
        if not ns >= 0:
            raise ValueError(f"a stretch cannot last {ns!r} ns")
        self._stretch_ns = ns

    def hold(self, line: str, ns: float | None) -> None:
        if ns is not None and not ns > 0:
            raise ValueError(f"a line cannot be held for {ns!r} ns")
        self._is_held_low = True
        self._pull_for(line, f"hold at {_now_ps()}", ns)

    def heal(self) -> None:
        self._nacks, self._stretch_ns = 0, 0.0
        for line in self._lines.values():
            line.pulls &= {"response"}
        self._pulls_changed.set()

    async def step(self) -> list[Transfer]:
        if not self._pulls_changed.is_set():
            await First(self._pulls_changed.wait(), *self._changes)
        await Timer(1, "step")  # so that simultaneous edges are sampled together
        self._pulls_changed.clear()
        levels = [line.resolve() for line in self._lines.values()]
        if None in levels and self._has_begun:
            self._violation("SCL or SDA is X")
        scl, sda = (1 if level is None else level for level in levels)
        transfers = self._decoder.decode([(_now_ps(), scl, sda)])
        if scl < self._scl:
            self._respond()
        self._scl = scl
        if self._is_held_low:  # an injected fault set this timing, not the master
            transfers = [replace(transfer, shortest={}) for transfer in transfers]
            is_free = scl and sda and self._decoder.so_far is None
            self._is_held_low = not is_free
        return transfers

    def _respond(self) -> None:
        """SCL fell: put the acknowledge or the next bit of a read on SDA."""
        low = False
        if state := self._decoder.so_far:
            data, byte, bits = state
            first = data[0] if data else byte
            is_ours, is_read = first >> 1 == self._address, bool(data and first & 1)
            if is_ours and is_read and bits < 8 and self._acknowledged == len(data):
                words, half = divmod(len(data) - 1, 2)
                sent = self._registers.word(self._address, self._pointer + words)[half]
                low = not sent >> 7 - bits & 1
            elif is_ours and not is_read and bits == 8:
                low = not (self._nacks > 0 and len(data) == self._nack_byte)
                self._nacks -= not low
                if self._stretch_ns:
                    self._pull_for("scl", "stretch", self._stretch_ns)
        pulls = self._lines["sda"].pulls
        if low != ("response" in pulls):
            pulls ^= {"response"}
            self._pulls_changed.set()

    def _take(self, time: int, data: bytes) -> None:
        self._has_begun, self._acknowledged = True, len(data)
        if data[0] != self._address << 1:
            return
        self._bytes += 1
        if len(data) == 2:
            self._pointer = data[1]
        elif len(data) > 2 and len(data) % 2 and data[-1] & _NON_VOLATILE:
            self._violation("a word has bit 14 set, which would write the non-volatile memory")
        if latch := self._registers.take(time, data):
            count, self._bytes = self._bytes, 0
            self._on_latch(latch, count)

    def _pull_for(self, line: str, reason: str, ns: float | None) -> None:
        async def release(after_ns: float) -> None:
            await Timer(after_ns, "ns", round_mode="ceil")
            self._lines[line].pulls.discard(reason)
            self._pulls_changed.set()

        self._lines[line].pulls.add(reason)
        self._pulls_changed.set()
        if ns is not None:
            cocotb.start_soon(release(ns))


class SpiPort:
    def __init__(
        self,
        sclk: Any,
        mosi: Any,
        cs_n: Any,
        khz: int,
        on_latch: OnLatch,
        violation: OnViolation,
        external_reference: bool = False,
    ) -> None:
        if not khz > 0:
            raise ValueError(f"khz must be above 0, not {khz!r}")
        selects = list(cs_n) if isinstance(cs_n, tuple | list) else [cs_n]
        parts = sum(width_of(pin, "cs_n") for pin in selects)
        if parts not in (1, 2):
            raise ValueError("cs_n must have a bit for each of one or two parts")
        self._absent = 0b10 if parts == 1 else 0
        self.watched = [one_bit(sclk, "sclk"), one_bit(mosi, "mosi"), *selects]
        self._changes = {watchable(pin).value_change for pin in self.watched}
        self.minimum_ns = {"half period": 0.5e6 / khz, "set-up": 0.25e6 / khz}
        self.ignored = 0
        self._on_latch, self._violation = on_latch, violation
        self._decoder, self._bytes = SpiDecoder(), 0
        self._registers = SpiGammaDacs(external_reference)
        self._has_begun = self._has_read = False

    def heal(self) -> None:
        self.ignored = 0

    async def step(self) -> list[Transfer]:
        if self._has_read:
            await First(*self._changes)
        await Timer(1, "step")
        self._has_read = True
        sclk, mosi, *selects = map(read, self.watched)
        both = sum((level or 0) << part for part, level in enumerate(selects)) | self._absent
        if None in selects or (both != 0b11 and None in (sclk, mosi)):
            if self._has_begun:
                self._violation("an SPI pin is X or Z")
            return []
        transfers = self._decoder.decode([(_now_ps(), sclk or 0, mosi or 0, both)])
        for transfer in transfers:
            self._take(transfer)
        return transfers

    def _take(self, transfer: Transfer) -> None:
        if not transfer.data and not self._has_begun:
            return  # chip selects may be low before reset
        self._has_begun = True
        if transfer.chip < 0:
            self._violation("both parts were selected at once")
        elif not transfer.whole:
            self._violation("a word did not have 32 bits")
        elif self.ignored > 0:
            self.ignored -= 1
        else:
            self._bytes += len(transfer.data)
            if latch := self._registers.take(transfer):
                count, self._bytes = self._bytes, 0
                self._on_latch(latch, count)
