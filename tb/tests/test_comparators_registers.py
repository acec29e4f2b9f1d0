"""Address decoding, table order and the boot image's CRC, on values that differ in a single bit."""

import zlib
from collections.abc import Iterable
from typing import Any

from numpy.random import Generator

from tb.block_benches.i2c_bus import Bus, Part, Probe
from tb.catalog import block_test
from tb.domains import drive, reset, started
from tb.expected.table_words import TABLES, table_words
from tb.sequences.blocks import run_on_each
from tb.sequences.counter_limits import each_bit, skip
from tcon_spec.design import Design
from tcon_spec.registers import Register, register_map

_ONES = 2**32 - 1
_OF_THE_MODE = {
    "size": ("active", "lines"),
    "total": ("last_clock", "last_line"),
    "buffer": ("bursts",),
    **{f"bank{n}": ("page",) for n in range(3)},
}


@block_test("tcon_registers")
async def test_an_address_one_bit_from_a_register_does_not_reach_it(
    dut: Any, design: Design, rng: Generator
) -> None:
    """That includes misaligned addresses, and addresses of other registers."""
    clock, layout = await started(dut), register_map(design)

    async def access(address: int, data: int | None = None) -> int | None:
        """The data read, or None for an error response."""
        drive(dut, bus_address=address, bus_write=data is not None, bus_wdata=data or 0)
        await clock.pulse(dut.bus_request)
        await clock.until(dut.bus_done, within=8)
        return None if dut.bus_error.value else int(dut.bus_rdata.value)

    flags = [
        dut[f"faults_{name}_{field.name}"]
        for name in ("errors", "events")
        for field in layout[name].fields
    ]
    registers = {register.address for register in layout.registers}
    tables = {t.address + 4 * entry for t in layout.tables for entry in range(t.entries)}
    for address in sorted(registers):
        await clock.pulse(*flags)  # so that a stray write that clears them shows
        before = await access(address)
        for other in {address ^ bit for bit in each_bit(dut.bus_address)} - tables:
            is_mapped = (saved := await access(other)) is not None
            assert is_mapped == (other in registers), hex(other)
            for data in (_ONES, saved or 0):
                assert await access(other, data) is None or is_mapped, hex(other)
                assert await access(address) == before, (hex(address), hex(other))


@block_test("tcon_registers", needs=["frame_buffer"])
async def test_a_mode_or_a_bank_changed_in_one_bit_empties_the_frame_buffer(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, layout = await started(dut), register_map(design)
    changed = Probe(dut.regs_mode_changed)

    async def empties(register: Register, word: int) -> bool:
        before = changed.pulses
        for address, data in ((register.address, word), (layout["control"].address, 1)):
            drive(dut, bus_address=address, bus_write=1, bus_wdata=data)
            await clock.pulse(dut.bus_request)
            await clock.until(dut.bus_done, within=8)
        await clock.pulse(dut.commit)
        await clock.tick(4)
        return changed.pulses > before

    for name, fields in _OF_THE_MODE.items():
        register = layout[name]
        await empties(register, 0)
        assert not await empties(register, 0), name
        for field in register.fields:
            for bit in (1 << field.low + place for place in range(field.width)):
                seen = [await empties(register, word) for word in (bit, 0)]
                assert seen == [field.name in fields] * 2, (name, bit)


async def test_a_table_that_skips_entries_by_one_bit_of_the_index_is_refused(
    dut: Any, design: Design, rng: Generator
) -> None:
    last = len(table_words(dut._name.removeprefix("tcon_table_loader_"), design.settings)) - 1
    clock = await started(dut)
    await skip(clock, last + 8)
    await clock.pulse(dut.take)  # the table from the ROM

    async def is_taken(entries: Iterable[int]) -> bool:
        for entry in entries:
            drive(dut, request=1, index=entry)
            await clock.tick()
        drive(dut, request=0)
        await clock.pulse(dut.take)
        assert dut.table_changed.value != dut.incomplete.value
        return bool(dut.table_changed.value)

    for bit in each_bit(dut.index):
        expected = 2 if bit == 1 else 1
        if expected | bit <= last:
            assert not await is_taken([*range(expected), *range(expected | bit, last + 1)]), bit
        if 0 < last ^ bit <= last + 1:
            assert not await is_taken([*range(last ^ bit), last]), bit
    assert not await is_taken([*range(last + 1), *range(1, last + 1)])
    assert [await is_taken([entry]) for entry in range(last + 1)] == [False] * last + [True]


run_on_each(
    [f"table_loader_{name}" for name in TABLES],
    test_a_table_that_skips_entries_by_one_bit_of_the_index_is_refused,
)


@block_test("tcon_eeprom_reader", simulators=["icarus"])
async def test_an_image_with_one_bit_of_its_crc_or_its_magic_wrong_is_bad(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_i2c_low=5, regs_i2c_high=5, regs_i2c_stretch_clocks=100)
    part = Part(Bus(dut, "eeprom_"))

    async def is_good(magic_error: int = 0, crc_error: int = 0, record: bytes = b"") -> bool:
        body = (int.from_bytes(b"TCON\x01") ^ magic_error).to_bytes(5)
        body += (len(record) // 6).to_bytes(2) + record
        part.replies = body + (zlib.crc32(body) ^ crc_error).to_bytes(4)
        await reset([clock])
        good, bad = Probe(dut.records_good), Probe(dut.records_bad)
        await clock.pulse(dut.records_go)
        await skip(clock, 90 * (len(part.replies) + 6))
        assert good.pulses + bad.pulses == 1
        return bool(good.pulses)

    assert await is_good()
    assert await is_good(record=b"\x80\x00" + bytes(4))  # only the top bit lifts it past 0x040
    for bit in range(32):
        assert not await is_good(crc_error=1 << bit), bit
    for bit in (0, 7, 8, 39):  # the ends of the format byte and of "TCON"
        assert not await is_good(magic_error=1 << bit), bit
