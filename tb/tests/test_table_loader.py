"""Each table's loader alone: the copy from its ROM, and which commits swap its banks."""

from collections.abc import Iterable
from typing import Any

from numpy.random import Generator

from tb.catalog import FULL, block_test
from tb.domains import Domain, drive, random_bits, reset
from tb.expected.table_words import TABLES, table_words
from tcon_spec.design import Design

_SWAPPED, _FLAGGED, _NOTHING = ["table_changed"], ["incomplete"], list[str]()


class _Loader:
    def __init__(self, dut: Any, design: Design, rng: Generator) -> None:
        self.dut, self.rng, self.clock = dut, rng, Domain(dut.clk, dut.rst_n)
        self.words = table_words(dut._name.removeprefix("tcon_table_loader_"), design.settings)
        self.last = len(self.words) - 1
        self.bank = 0
        self.writes: list[tuple[int, int, int]] = []  # entry, bank, word
        self.pulses: list[str] = []
        drive(dut, request=0, index=0, data=0, take=0, discard=0)

    async def tick(self, clocks: int = 1) -> None:
        dut = self.dut
        for _ in range(clocks):
            self.pulses += [pin for pin in _SWAPPED + _FLAGGED if int(dut[pin].value)]
            if int(dut.table_write_enable.value):
                address, word = int(dut.table_write_address.value), int(dut.table_write_data.value)
                self.writes.append((*divmod(address, 2), word))
            await self.clock.tick()

    async def boot(self) -> None:
        await reset([self.clock])
        for _ in self.words:
            assert int(self.dut.loading.value)
            await self.tick()
        await self.tick(4)
        assert not int(self.dut.loading.value) and not self.pulses
        assert self.writes == [(entry, 1, word) for entry, word in enumerate(self.words)]

    async def write(self, entries: Iterable[int]) -> None:
        """They go to the bank that is not being read."""
        self.writes, sent = [], []
        for entry in entries:
            sent.append((entry, 1 - self.bank, random_bits(self.rng, len(self.dut.data))))
            drive(self.dut, request=1, index=entry, data=sent[-1][2])
            await self.tick()
        drive(self.dut, request=0)
        await self.tick(2)
        assert self.writes == sent

    async def pulse(self, pin: str, expected: list[str]) -> None:
        drive(self.dut, **{pin: 1})
        await self.tick()
        drive(self.dut, **{pin: 0})
        await self.tick(3)
        self.bank ^= expected == _SWAPPED
        assert (self.pulses, int(self.dut.table_bank.value)) == (expected, self.bank), pin
        self.pulses = []


async def test_only_a_table_written_whole_and_in_order_is_taken(
    dut: Any, design: Design, rng: Generator
) -> None:
    loader = _Loader(dut, design, rng)
    last, whole = loader.last, range(loader.last + 1)
    await loader.boot()
    await loader.pulse("take", _SWAPPED)
    await loader.pulse("take", _NOTHING)

    await loader.write(whole[:-1])
    await loader.pulse("take", _FLAGGED)
    await loader.write([last])  # the rest may come after the commit that was too early
    await loader.pulse("take", _SWAPPED)
    await loader.pulse("take", _NOTHING)

    for entries in ([last], [0, last], [0, last - 1, last], [0, 2, *whole[3:]]):
        await loader.write(entries)
        await loader.pulse("take", _FLAGGED)

    await loader.write([5, *whole])  # entry 0 starts afresh
    await loader.pulse("discard", _NOTHING)
    await loader.pulse("take", _NOTHING)

    await loader.write([0])
    await loader.pulse("discard", _NOTHING)
    await loader.write(whole[1:])
    await loader.pulse("take", _FLAGGED)


for _name in TABLES:
    block_test(f"tcon_table_loader_{_name}", designs={_name: FULL})(
        test_only_a_table_written_whole_and_in_order_is_taken
    )
