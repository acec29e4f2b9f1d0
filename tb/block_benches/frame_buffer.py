"""`tcon_frame_buffer` with cocotbext-axi's RAM, and a stub for the rest of the core."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import cocotb
from cocotbext.axi import AxiBus, AxiRam
from numpy.random import Generator

from tb.domains import Domain, drive, quiet, random_bits, reset
from tcon_spec.design import BURST_BEATS, Design

PAGE = 4096
_LINE_WORDS = 25  # so that lines and bursts end apart
_LATENCY = 2


@dataclass
class Played:
    sent: list[int]
    shown: list[int]
    stored: bool
    faults: list[str]


class Harness:
    """The RAM itself refuses a burst that crosses 4 KiB, or whose WLAST is misplaced."""

    def __init__(self, dut: Any, design: Design, rng: Generator, words: int) -> None:
        self.dut, self.links, self.rng, self.words = dut, design.links, rng, words
        quiet(dut)
        self.pixel = Domain(dut.clk, dut.rst_n)
        self.axi = Domain(dut.aclk, dut.aresetn, 2 * int(rng.integers(4000, 6000)))
        logging.getLogger(f"cocotb.{dut._name}.m_axi").setLevel(logging.ERROR)
        bus = AxiBus.from_prefix(dut, "m_axi")
        self.ram = AxiRam(bus, dut.aclk, dut.aresetn, reset_active_level=False, size=2**32)
        write, read = self.ram.write_if, self.ram.read_if
        self.channels = {
            "aw": write.aw_channel,
            "w": write.w_channel,
            "b": write.b_channel,
            "ar": read.ar_channel,
            "r": read.r_channel,
        }
        self.h_blank, self.lead = 5, 60
        self._faults: list[str] = []
        self._bank = 0
        self.bursts = {"aw": 0, "ar": 0}
        drive(dut, source_de=0, source_first=0, source_pixels=0, control_start=0, control_stop=0)
        drive(dut, control_write_bank=0, control_read_bank=0, control_read_valid=0)
        drive(dut, control_read_stale=0)
        drive(dut, regs_buffer_enable=1, regs_buffer_bursts=-(-words // BURST_BEATS))
        self.move_banks()
        for name in ("underrun", "overrun", "memory"):
            cocotb.start_soon(self._watch(name))
        for channel in ("aw", "ar"):
            cocotb.start_soon(self._watch_addresses(channel))

    def move_banks(self) -> None:
        """Each in its own third of the address space."""
        third = 2**20 // 3
        self.pages = [bank * third + int(self.rng.integers(third - 4)) for bank in range(3)]
        drive(self.dut, **{f"regs_bank{n}_page": page for n, page in enumerate(self.pages)})

    async def reset(self) -> None:
        await reset([self.pixel, self.axi][:: self.rng.choice([1, -1])])

    def stall_randomly(self, share: float) -> None:
        def pauses() -> Iterator[bool]:
            while True:
                yield from (self.rng.random(256) < share).tolist()

        for channel in self.channels.values():
            channel.set_pause_generator(pauses())

    async def _watch(self, name: str) -> None:
        while True:
            pin = getattr(self.dut, f"faults_errors_{name}")
            await pin.rising_edge
            self._faults.append(name)
            await self.pixel.tick(2)
            assert not int(pin.value), f"{name} stays high, so software could not clear it"

    async def _watch_addresses(self, channel: str) -> None:
        """The RAM would round an address down, and so hide one that is not aligned."""
        valid, address = (self.dut[f"m_axi_{channel}{name}"] for name in ("valid", "addr"))
        while True:
            await valid.rising_edge
            self.bursts[channel] += 1
            await self.axi.tick()
            assert int(address.value) % (4 * self.links * BURST_BEATS) == 0

    async def play(self, show: bool = True, words: int | None = None) -> Played:
        """Store a random frame in the next bank, and show the one before."""
        dut, before, self._bank = self.dut, self._bank, (self._bank + 1) % 3
        sent = [random_bits(self.rng, 24 * self.links) for _ in range(words or self.words)]
        await self.pixel.tick()
        drive(dut, control_write_bank=self._bank, control_read_bank=before, control_read_valid=show)
        await self.pixel.pulse(dut.control_start)
        await self.pixel.tick(self.lead)
        shown = await self._send(sent, show or not int(dut.regs_buffer_enable.value))
        stored = bool(int(dut.control_stored.value))
        await self.pixel.pulse(dut.control_stop)
        await self.pixel.tick(self.lead)
        faults, self._faults = sorted(self._faults), []
        return Played(sent, shown, stored, faults)

    async def _send(self, words: list[int], is_shown: bool) -> list[int]:
        dut, shown = self.dut, []
        slots: list[int | None] = []
        for start in range(0, len(words), _LINE_WORDS):
            slots += [*words[start : start + _LINE_WORDS], *[None] * self.h_blank]
        for clock, word in enumerate(slots):
            due = is_shown and clock >= _LATENCY and slots[clock - _LATENCY] is not None
            marks = int(dut.sink_de.value), int(dut.sink_first.value)
            assert marks == (due, due and clock == _LATENCY), "the timing differs"
            shown += [int(dut.sink_pixels.value)] if due else []
            drive(dut, source_de=word is not None, source_first=clock == 0)
            dut.source_pixels.value = "X" * 24 * self.links if word is None else word
            await self.pixel.tick()
        return shown

    def in_memory(self, frame: Played) -> bool:
        """Whether the latest bank holds `frame`: four bytes a pixel, blue first."""
        pixels = [word >> 24 * lane & 0xFFFFFF for word in frame.sent for lane in range(self.links)]
        return bool(self.ram.read_dwords(self.pages[self._bank] * PAGE, len(pixels)) == pixels)

    async def recovers(self) -> None:
        """Check that the next frame is stored completely, and then shown completely."""
        first, second = await self.play(show=False), await self.play()
        assert first.stored and second.stored and first.faults + second.faults == []
        assert second.shown == first.sent
