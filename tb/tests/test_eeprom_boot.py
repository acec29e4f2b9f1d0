"""Booting from cocotbext-i2c's memory: a valid image is committed, and any other is discarded."""

import logging
import struct
import zlib
from typing import Any

import cocotb
import numpy as np
from cocotb.triggers import First, Timer
from cocotbext.i2c import I2cMemory

from tb.block_benches.i2c_bus import Bus, Line, Part, Probe, now, wait
from tb.catalog import block_test
from tb.domains import PERIOD_PS, Domain, drive, random_bits, reset
from tb.needs import (
    EEPROM_BOOT,
    Need,
)
from tcon_spec.design import Design

Rng = np.random.Generator
Writes = list[tuple[int, int]]
_AT_0X50 = Need("boot.eeprom_address = 0x50", lambda b: b.settings.boot.eeprom_address == 0x50)
_test = block_test("tcon_eeprom_boot", needs=[EEPROM_BOOT, _AT_0X50])
_retrying = block_test("tcon_eeprom_boot", needs=[EEPROM_BOOT, _AT_0X50])
_POWER_UP_S, _TRIES = 100e-6, 51  # from docs/boot.md
_SIZE, _BYTE = 1 << 15, 90  # a 24C256, and the clocks in a byte
_COMMIT, _UNMAPPED = (0x008, 1), 0x0FFC


def _image(writes: Writes, head: bytes = b"TCON\x01") -> bytes:
    """Built independently, from docs/boot.md."""
    body = head + len(writes).to_bytes(2) + b"".join(struct.pack(">HI", *w) for w in writes)
    return body + zlib.crc32(body).to_bytes(4)


def _records(rng: Rng, count: int) -> Writes:
    return [(4 * int(rng.integers(0x400, 0x4000)), random_bits(rng, 32)) for _ in range(count)]


class _Output:
    """Lets the memory pull a line as it would drive a pin."""

    def __init__(self, line: Line) -> None:
        self._line = line

    def setimmediatevalue(self, level: int) -> None:
        self._line.pull("memory", not level)

    value = property(fset=setimmediatevalue)


def _memory_on(bus: Bus, address: int) -> I2cMemory:
    sda, scl = bus.sda, bus.scl
    logging.getLogger(f"cocotb.{sda.pin._path}").setLevel(logging.WARNING)
    return I2cMemory(sda.pin, _Output(sda), scl.pin, _Output(scl), address, _SIZE)


class _Harness:
    """The memory on one side, and on the other registers that answer after a few clocks."""

    def __init__(self, dut: Any, design: Design, rng: Rng) -> None:
        self.power_up = design.clocks(_POWER_UP_S)
        self.dut, self.clock, self.bus = dut, Domain(dut.clk, dut.rst_n), Bus(dut, "eeprom_")
        self.writes: Writes = []
        self._rng = rng
        self.memory = _memory_on(self.bus, 0x50)
        drive(dut, regs_i2c_low=5, regs_i2c_high=5, regs_i2c_stretch_clocks=100, control_go=0)
        drive(dut, host_request=0, host_write=0, host_address=0, host_wdata=0)
        drive(dut, bus_done=0, bus_error=0, bus_rdata=0)
        self._flag: Probe | None = None
        cocotb.start_soon(self._answer())

    async def _answer(self) -> None:
        dut = self.dut
        while True:
            await dut.bus_request.rising_edge
            await self.clock.tick()
            asked = self._access()
            await self.clock.tick(int(self._rng.integers(1, 5)))
            assert self._access() == asked and not dut.bus_request.value
            is_write, address, data = asked
            self.writes += [(address, data)] * is_write
            drive(dut, bus_done=1, bus_error=address == _UNMAPPED, bus_rdata=address * 0x10001)
            await self.clock.tick()
            drive(dut, bus_done=0, bus_error=0)

    def _access(self) -> tuple[int, int, int]:
        dut = self.dut
        return int(dut.bus_write.value), int(dut.bus_address.value), int(dut.bus_wdata.value)

    async def begin(self, image: bytes) -> None:
        self.memory.write_mem(0, image.ljust(_SIZE, b"\xff"))
        drive(self.dut, control_go=0)
        await reset([self.clock])
        self._flag = self._flag or Probe(self.dut.faults_errors_eeprom)
        self.writes, self._flagged, self._size = [], self._flag.pulses, len(image)
        self.released = released = now()
        await wait(40)
        assert self.dut.control_booting.value and not self.bus.transfers()
        assert not len(self.bus.scl.since(released).edges)
        drive(self.dut, control_go=1)

    async def outcome(self) -> bool:
        """Whether the image was taken. Either way the bus is left free, and booting is over."""
        dut = self.dut
        if dut.control_booting.value:
            tries = _TRIES * (self.power_up + 2 * _BYTE)
            limit = Timer(((self._size + 12) * _BYTE + tries) * PERIOD_PS, "ps")
            await First(dut.control_booting.falling_edge, limit)
            await self.clock.tick()
        loaded = bool(dut.control_loaded.value)
        assert not dut.control_booting.value and self.writes.count(_COMMIT) == loaded
        await wait(2 * _BYTE)
        assert self._flag and self._flag.pulses - self._flagged == (not loaded)
        self.transfers = self.bus.transfers()
        self.read = [transfer.data for transfer in self.transfers]
        return loaded

    async def boots(self, image: bytes) -> bool:
        await self.begin(image)
        loaded = await self.outcome()
        assert self.bus.is_free
        return loaded

    async def host(self, address: int, data: int | None = None) -> int | None:
        """What a host's access reads, or None if it is refused."""
        dut = self.dut
        drive(dut, host_request=1, host_write=data is not None, host_address=address)
        drive(dut, host_wdata=data or 0)
        for _ in range(20):
            await dut.clk.rising_edge  # the answer comes straight from the registers' own
            answer = [int(pin.value) for pin in (dut.host_done, dut.host_error, dut.host_rdata)]
            await self.clock.tick()
            drive(dut, host_request=0)
            if answer[0]:
                return None if answer[1] else answer[2]
        raise AssertionError("the host got no answer")


@_test
async def test_a_valid_image_is_written_in_order_then_committed(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = _Harness(dut, design, rng)
    for writes in ([], [(0x040, 0), (0xFFFC, 0xFFFF_FFFF), *_records(rng, 4)]):
        assert await harness.boots(_image(writes))
        assert harness.writes == [*writes, _COMMIT]
        assert harness.read == [b"\xa0\x00\x00", b"\xa1" + _image(writes)]


@block_test("tcon_eeprom_boot", suite="nightly", needs=[EEPROM_BOOT, _AT_0X50])
async def test_an_image_of_hundreds_of_records_loads(dut: Any, design: Design, rng: Rng) -> None:
    harness, writes = _Harness(dut, design, rng), _records(rng, 300)
    assert await harness.boots(_image(writes))
    assert harness.writes == [*writes, _COMMIT]


@_test
async def test_a_missing_blank_or_foreign_eeprom_is_flagged_with_nothing_written(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness, writes = _Harness(dut, design, rng), _records(rng, 1)
    heads = [b"TCON\x00", b"TCON\x02", b"TCON\x81", b"tCON\x01", b"TCOM\x01"]
    for image in (b"", bytes(64), *(_image(writes, head) for head in heads)):
        assert not await harness.boots(image) and not harness.writes
        assert len(harness.read[1]) == 1 + 5 + 1  # it stops a byte after the header
    harness.memory.addr = 0x51
    assert not await harness.boots(_image(writes)) and not harness.writes
    assert harness.read == [b"\xa0"] * _TRIES


@_retrying
async def test_each_try_waits_for_the_part_to_power_up(dut: Any, design: Design, rng: Rng) -> None:
    harness, writes = _Harness(dut, design, rng), _records(rng, 1)
    harness.memory.addr, part = 0x51, Part(harness.bus)
    part.replies = _image(writes)
    for byte in range(3):  # the address, and each half of the pointer
        part.refuses = byte
        await harness.begin(part.replies)
        await wait(2 * (harness.power_up + (byte + 2) * _BYTE))
        part.refuses = None
        assert await harness.outcome() and harness.writes == [*writes, _COMMIT]
        *refused, first, _ = tries = harness.transfers
        assert len(refused) == 2 and all(each.refused for each in refused)
        # The wait runs from the refusal, which is less than a byte's time before the STOP.
        assert 0 <= tries[0].start - harness.released - harness.power_up < _BYTE
        assert abs(first.start - refused[-1].end - harness.power_up) < _BYTE // 4


@_retrying
async def test_a_part_that_holds_a_line_low_until_it_has_power_is_read_then(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness, writes = _Harness(dut, design, rng), _records(rng, 1)
    harness.memory.addr, Part(harness.bus).replies = 0x51, _image(writes)
    for line in (harness.bus.scl, harness.bus.sda):
        await harness.begin(_image(writes))
        line.hold(3 * harness.power_up)
        assert await harness.outcome() and harness.writes == [*writes, _COMMIT]


@_test
async def test_a_wrong_bit_in_any_byte_is_never_committed(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness, good = _Harness(dut, design, rng), _image(_records(rng, 1))
    for place in range(len(good)):
        image = bytearray(good)
        image[place] ^= 1 << int(rng.integers(8))
        # Zeros after it are a record that is refused, so a larger count ends there.
        assert not await harness.boots(bytes(image) + bytes(12)), f"byte {place}"
    assert not await harness.boots(good[:-2])  # cut short


@_test
async def test_a_record_for_a_control_or_a_missing_register_spoils_the_image(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness, (first, last) = _Harness(dut, design, rng), _records(rng, 2)
    for record in (_COMMIT, (0x03C, 0)):
        assert not await harness.boots(_image([first, record, last])) and harness.writes == [first]
    for writes in ([(_UNMAPPED, 0), last], [(_UNMAPPED, 0)]):
        assert not await harness.boots(_image(writes)) and harness.writes == writes[:1]


@_test
async def test_a_bus_that_hangs_in_the_read_ends_the_boot(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness, image = _Harness(dut, design, rng), _image(_records(rng, 1))
    # That memory does not see a START while it sends, as a real one does, so ours answers here.
    harness.memory.addr, Part(harness.bus).replies = 0x51, image
    for byte in (6, 12, 19):
        await harness.begin(image)
        await dut.eeprom_sda_low.rising_edge
        await wait(byte * _BYTE)
        await dut.eeprom_scl_low.rising_edge
        harness.bus.scl.hold(200)
        assert not await harness.outcome()
        assert await harness.boots(image)  # though the memory may have been left holding SDA


@_test
async def test_the_host_can_read_while_it_boots_and_write_only_after(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness, writes = _Harness(dut, design, rng), _records(rng, 3)
    await harness.begin(_image(writes))
    await dut.eeprom_sda_low.rising_edge
    await harness.clock.tick(16 * _BYTE)
    assert await harness.host(0x080, 5) is None and await harness.host(_UNMAPPED) is None
    for _ in range(20 * _BYTE):
        address = 4 * int(rng.integers(0x400, 0x4000))
        assert await harness.host(address) == address * 0x10001
        if not dut.control_booting.value:
            break
    assert await harness.outcome() and harness.writes == [*writes, _COMMIT]
    for data in (0x5A5A_A5A5, 0xA5A5_5A5A):
        assert await harness.host(0x080, data) is not None and harness.writes[-1] == (0x080, data)
    assert await harness.host(_UNMAPPED, 1) is None


@block_test("tcon_eeprom_reader")
async def test_the_reader_alone_gives_each_record_and_then_its_verdict(
    dut: Any, design: Design, rng: Rng
) -> None:
    """A build with every block holds the reader even if it boots from its ROM."""
    clock = Domain(dut.clk, dut.rst_n)
    memory = _memory_on(Bus(dut, "eeprom_"), design.settings.boot.eeprom_address)
    drive(dut, regs_i2c_low=5, regs_i2c_high=5, regs_i2c_stretch_clocks=100)
    writes = _records(rng, 2)
    good = _image(writes)
    for image, refuses, records, is_good in (
        (good, False, writes, True),
        (good[:-1] + bytes([good[-1] ^ 1]), False, writes, False),
        (_image([_COMMIT]), False, [], False),
        (good, True, writes[:1], False),
    ):
        memory.write_mem(0, image)
        drive(dut, records_go=0, records_refused=0)
        await reset([clock])
        drive(dut, records_go=1)
        seen = []
        for _ in range((len(image) + 12) * _BYTE):
            await clock.tick()
            if dut.records_good.value or dut.records_bad.value:
                break
            if is_valid := bool(dut.records_valid.value):
                seen.append((int(dut.records_address.value), int(dut.records_data.value)))
            drive(dut, records_refused=refuses and is_valid)
        assert (dut.records_good.value, dut.records_bad.value) == (is_good, not is_good)
        assert seen == records
        await wait(2 * _BYTE)
