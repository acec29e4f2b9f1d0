"""cocotb tests of GammaBuffer, on pins.v. The I2C master is cocotbext-i2c's."""

import cocotb
import pytest
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer
from cocotbext.i2c import I2cMaster

from cocotbext.tcon import GammaBuffer

WORDS = b"\x02\x01\x11\x83\x22"  # channels 2 and 3, and an update
CODES = (None, None, 0x111, 0x322, *[None] * 12)


async def bus(dut, kind="in", speed=400e3, **options):
    scl, sda = dut[f"scl_{kind}"], dut[f"sda_{kind}"]
    seen = scl if kind == "in" else dut[f"scl_{kind}_seen"]
    master = I2cMaster(sda, dut.sda_free, seen, dut.scl_free, speed)
    pins = ((scl, dut.scl_free), (sda, dut.sda_free)) if kind == "in" else (scl, sda)
    await Timer(1, "us")
    part = GammaBuffer(*pins, enable_level=0, **options)
    await Timer(1, "us")
    return master, part


async def write(master, data, address=0x74):
    """Whether each byte was refused."""
    await master.send_start()
    refused = [int(await master.send_byte(byte)) for byte in bytes([address << 1]) + data]
    await master.send_stop()
    await Timer(2, "us")
    return refused


@cocotb.test()
@cocotb.parametrize(kind=["in", "bare", "pulled"])
async def words_are_acknowledged_latched_and_read_back(dut, kind):
    master, part = await bus(dut, kind)
    assert await write(master, WORDS, address=0x75) == [1] * 6
    assert await write(master, WORDS[:3]) == [0] * 4 and not len(part)
    part.stretch(20_000)
    began = get_sim_time("us")
    assert await write(master, b"\x03" + WORDS[3:]) == [0] * 4
    assert get_sim_time("us") - began > 4 * (9 * 5 + 15)
    part.heal()
    assert [(latch.codes, latch.bus_bytes) for latch in part] == [(CODES, 8)]
    await master.write(0x74, b"\x02")
    await Timer(2, "us")
    assert await master.read(0x74, 4) == b"\x01\x11\x03\x22"
    await master.send_stop()
    assert part.codes == CODES


@cocotb.test()
async def a_refused_byte_loses_its_word(dut):
    master, part = await bus(dut)
    part.nack(byte=5)
    assert await write(master, WORDS) == [0, 0, 0, 0, 0, 1] and not len(part)
    assert await write(master, WORDS) == [0] * 6 and part.codes == CODES


@cocotb.test()
@cocotb.parametrize(kind=["in", "pulled"])
async def a_line_is_held_for_a_time_or_until_healed(dut, kind):
    master, part = await bus(dut, kind)
    part.hold_scl(100)
    part.hold_sda()
    seen = []
    for _ in range(2):
        await Timer(60, "ns")
        seen.append((int(master.scl.value), int(master.sda.value)))
    part.heal()
    await Timer(2, "us")
    assert seen == [(0, 0), (1, 0)] and await write(master, WORDS) == [0] * 6


@cocotb.test()
async def a_master_that_is_too_fast_or_sets_bit_14_is_named(dut):
    errors = []
    master, _ = await bus(dut, speed=1e6, on_error=errors.append)
    await write(master, b"\x00\x40\x00")
    text = " ".join(map(str, errors))
    assert "bit 14" in text and "tLOW was 1000 ns, and must be 1300 ns or more" in text


async def spi(dut, chip, word, half_ns=50, bits=32):
    dut.cs_n.value = 3 ^ 1 << chip
    for bit in f"{word:032b}"[:bits]:
        await Timer(half_ns, "ns")
        dut.sclk.value, dut.mosi.value = 1, int(bit)
        await Timer(half_ns, "ns")
        dut.sclk.value = 0
    await Timer(half_ns, "ns")
    dut.cs_n.value = 3
    await Timer(half_ns, "ns")


@cocotb.test()
async def spi_words_are_latched_and_checked(dut):
    errors = []
    part = GammaBuffer(sclk=dut.sclk, mosi=dut.mosi, cs_n=dut.cs_n, on_error=errors.append)
    await Timer(5, "ns")
    dut.sclk.value, dut.mosi.value, dut.cs_n.value = 0, 0, 3
    await Timer(5, "ns")
    await spi(dut, 1, 0x0800_0001)
    await spi(dut, 1, 1 << 20 | 0x155 << 10)
    part.ignore(1)
    await spi(dut, 1, 2 << 24 | 0x3FF << 10)
    await spi(dut, 1, 2 << 24 | 7 << 20 | 0x2AA << 10)
    assert [latch.codes[8:] for latch in part] == [(None, 0x155, *[None] * 5, 0x2AA)] and not errors
    await spi(dut, 0, 0, half_ns=9)
    await spi(dut, 0, 0, bits=31)
    assert "half period was 9 ns" in str(errors[0]) and "32 bits" in str(errors[1])
    with pytest.raises(ValueError, match="fault of I2C"):
        part.nack()


@cocotb.test()
async def an_spi_part_has_no_output_without_a_reference(dut):
    dut.sclk.value, dut.mosi.value, dut.cs_n.value = 0, 0, 3
    await Timer(5, "ns")
    pins = {"sclk": dut.sclk, "mosi": dut.mosi, "cs_n": dut.cs_n}
    own, supplied = GammaBuffer(**pins), GammaBuffer(**pins, external_reference=True)
    update, on, off = 2 << 24 | 0x155 << 10, 0x0800_0001, 0x0800_0000
    for chip, word, code in ((0, update, None), (1, on, None), (0, on, 0x155), (0, off, None)):
        await spi(dut, chip, word)
        assert (own.codes[0], supplied.codes[0]) == (code, 0x155)


@cocotb.test()
async def bad_arguments_are_named(dut):
    pins = dut.scl_bare, dut.sda_bare
    for make, words in (
        (lambda: GammaBuffer(dut.scl_bare), "give scl and sda"),
        (lambda: GammaBuffer(*pins, address=0xE8), "seven bits"),
        (lambda: GammaBuffer(*pins, khz=300), "100, 400 or 1000"),
        (lambda: GammaBuffer((dut.scl_in,), dut.sda_bare), "a pair"),
        (lambda: GammaBuffer(sclk=dut.sclk, mosi=dut.mosi, cs_n=dut.lanes1), "one or two parts"),
    ):
        with pytest.raises(ValueError, match=words):
            make()
