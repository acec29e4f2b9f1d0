"""The FIFO between two clocks, in each of its three shapes."""

from itertools import cycle
from typing import Any

import cocotb
from cocotb.triggers import with_timeout
from numpy.random import Generator

from tb.catalog import block_test
from tb.domains import Domain, drive, random_bits, reset, unrelated_periods
from tcon_spec.design import BURST_BEATS, Design


class _Ends:
    """A writer and a reader that go by nothing but the status on their own side."""

    def __init__(self, dut: Any, depth: int) -> None:
        self.dut, self.depth = dut, depth
        self.writer = Domain(dut.write_clk, dut.write_rst_n)
        self.reader = Domain(dut.read_clk, dut.read_rst_n)
        self.written: list[int] = []
        self.taken = 0
        drive(dut, write_enable=0, read_enable=0)

    def has_room(self) -> bool:
        if hasattr(self.dut, "write_full"):
            return not int(self.dut.write_full.value)
        return self._lead(len(self.written), self.dut.write_passed) < self.depth

    def has_word(self) -> bool:
        if hasattr(self.dut, "read_empty"):
            return not int(self.dut.read_empty.value)
        return self._lead(self.taken, self.dut.read_passed) >= self.depth

    def _lead(self, own: int, passed: Any) -> int:
        return (own - BURST_BEATS * int(passed.value)) % (2 * self.depth)

    async def write(self, words: int, share: float, rng: Generator) -> None:
        await self.writer.tick()
        while words:
            if hasattr(self.dut, "write_empty") and int(self.dut.write_empty.value):
                assert self.taken == len(self.written), "the FIFO reports empty too early"
            enable, word = self.has_room() and rng.random() < share, self._word(rng)
            drive(self.dut, write_enable=enable, write_data=word)
            if enable:
                assert len(self.written) - self.taken < self.depth, "it reports room while full"
                self.written.append(word)
                words -= 1
            # Left high until the falling edge, it would claim to write the next word too.
            await self.writer.clk.rising_edge
            drive(self.dut, write_enable=0)
            await self.writer.tick()

    def _word(self, rng: Generator) -> int:
        return random_bits(rng, len(self.dut.write_data))

    async def read(self, words: int, share: float, rng: Generator) -> None:
        await self.reader.tick()
        goal = self.taken + words
        while self.taken < goal:
            enable = self.has_word() and rng.random() < share
            drive(self.dut, read_enable=enable)
            assert not enable or self.taken < len(self.written), "it offers a word while empty"
            self.taken += enable
            await self.reader.tick()
            if self.taken:
                assert int(self.dut.read_data.value) == self.written[self.taken - 1]
        drive(self.dut, read_enable=0)


@block_test("tcon_cdc_fifo_*", seeded=True)
async def test_every_word_passes_once_in_order(dut: Any, design: Design, rng: Generator) -> None:
    """At each ratio of clocks it fills, streams and drains. Each side leaves reset first once."""
    depth = int(dut._name.split("_")[3].split("x")[0])
    ends = _Ends(dut, depth)
    orders = cycle([(ends.writer, ends.reader), (ends.reader, ends.writer)])
    for period, order in zip(unrelated_periods(rng), orders, strict=False):
        ends.reader.run(period)
        await reset(order)
        ends.written, ends.taken = [], 0
        assert not ends.has_word()
        await with_timeout(ends.write(depth, 1, rng), 10 + depth // 8, "us")
        await ends.writer.tick(20)
        assert not ends.has_room()
        flow = max(2 * depth, 48)
        writing = cocotb.start_soon(ends.write(flow, rng.uniform(0.6, 1), rng))
        reading = ends.read(depth + flow, rng.uniform(0.6, 1), rng)
        await with_timeout(reading, 100 + 2 * depth, "us")
        await writing
        await ends.writer.tick(4)
        assert ends.has_room() and not ends.has_word()
        assert not hasattr(dut, "write_empty") or int(dut.write_empty.value)
