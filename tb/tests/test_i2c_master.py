"""The I2C master keeps the bus's timing, and reports the right status for any target fault."""

from typing import Any

import cocotb
import numpy as np

from scoreboards.chip.i2c_timing import I2cTiming
from tb.block_benches.i2c_bus import now, wait
from tb.block_benches.i2c_master import BIT, LIMIT, WORDS, MasterHarness
from tb.catalog import FULL, block_test, small
from tb.domains import drive, reset
from tcon_spec.design import Design, design_for
from tcon_spec.profiles import PROFILES

Rng = np.random.Generator
_test = block_test("tcon_i2c_master")


@block_test("tcon_i2c_master", designs={"": FULL, "148MHz": design_for(PROFILES["gamma-dimming"])})
async def test_every_timing_minimum_holds_at_each_rate(dut: Any, design: Design, rng: Rng) -> None:
    harness = await MasterHarness(dut).start()
    for khz in (100, 400, 1000):
        rated = Design(design.settings.changed(gamma={"i2c_khz": khz}))
        rated = small(gamma={"i2c_khz": khz}) if design == FULL else rated
        harness.set_phases(*rated.i2c_phases)
        drive(dut, regs_i2c_stretch_clocks=4 * harness.bit)
        harness.part.replies = rng.bytes(2)
        harness.part.stretches = {9: harness.bit, 12: harness.bit + 1}
        result = await harness.transfer(b"\xa0\x55", reads=2, rest=False)
        assert result.read == harness.part.replies and not result.failed and not result.pulses
        await harness.transfer(b"\xe8")

        timing, transfers = I2cTiming(), harness.bus.transfers()
        assert [t.data for t in transfers] == [b"\xa0\x55", b"\xa1" + result.read, b"\xe8"]
        for transfer in transfers:
            timing.check(transfer, khz, rated.raster.clock_hz)
        assert not timing.mismatches, timing.mismatches[0]
        assert len({name for transfer in transfers for name in transfer.shortest}) == 8
        assert transfers[2].shortest["period"] <= rated.raster.clock_hz / khz / 1000 + 1


@_test
async def test_scl_has_the_low_and_high_times_of_the_registers(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await MasterHarness(dut).start()
    longest = (1 << len(dut.regs_i2c_low)) - 1
    for low, high in ((5, longest), (longest, 5), (6, 9), (32, 32), (5, 5)):
        harness.set_phases(low, high)
        start = now()
        await harness.works(b"\xa6")
        scl, sda = harness.bus.scl.since(start), harness.bus.sda.since(start)
        assert scl.lengths()[1:-1].tolist() == [low, high] * 9 + [low]
        assert min(scl.falls[0] - sda.falls[0], sda.rises[-1] - scl.rises[-1]) >= low
        in_the_byte = sda.edges[1:5]
        assert {time - scl.falls[scl.falls <= time][-1] for time in in_the_byte} == {low // 2}
        assert low <= sda.falls[0] - start <= low + 4 + high // 4


@_test
async def test_any_bytes_are_written_and_read(dut: Any, design: Design, rng: Rng) -> None:
    harness = await MasterHarness(dut).start()
    harness.part.replies = b"\x00\xff" + rng.bytes(6)
    data = b"\xa0\xff\x00" + rng.bytes(5)
    result = await harness.transfer(data, reads=8)
    assert (result.failed, result.pulses, result.read) == (False, {}, harness.part.replies)
    assert [t.data for t in harness.bus.transfers()] == [data, b"\xa1" + result.read]
    assert harness.bus.is_free  # so the last byte read had no acknowledge


@_test
async def test_a_nack_at_any_byte_ends_the_transfer_with_a_stop(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await MasterHarness(dut).start()
    for byte in range(len(WORDS)):
        harness.part.refuses = byte
        result = await harness.transfer(WORDS)
        assert result.failed and result.pulses == {"nack": 1}
        (seen,) = harness.bus.transfers()
        assert seen.data == WORDS[: byte + 1] and seen.refused and harness.bus.is_free
    harness.part.refuses = None
    assert not (await harness.works()).pulses


@_test
async def test_a_stretch_at_any_bit_is_followed(dut: Any, design: Design, rng: Rng) -> None:
    harness = await MasterHarness(dut).start()
    harness.part.stretches = {fall: int(rng.integers(1, LIMIT // 4)) for fall in range(18)}
    harness.part.stretches[8] = harness.part.stretches[9] = (
        LIMIT  # the limit is for each, not for all
    )
    harness.part.stretches[18] = 2 * BIT  # before the STOP
    start = now()
    assert not (await harness.works()).pulses
    assert harness.bus.scl.since(start).lengths().min() >= BIT // 2


@_test
async def test_a_stretch_is_given_up_at_its_limit(dut: Any, design: Design, rng: Rng) -> None:
    harness = await MasterHarness(dut).start()
    # The part's hold starts with the master's own low time.
    for limit in (20, 171):
        drive(dut, regs_i2c_stretch_clocks=limit)
        harness.part.stretches = {3: BIT // 2 + limit}
        assert not (await harness.works()).pulses
        harness.part.stretches = {3: BIT // 2 + limit + 4}
        result = await harness.transfer(WORDS[:2])
        assert result.failed and result.pulses == {"fault": 1}


@_test
async def test_a_time_out_at_any_bit_says_what_the_part_took(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await MasterHarness(dut).start()
    for fall in range(18):
        harness.part.stretches = {fall: LIMIT + 3 * BIT}
        result = await harness.transfer(WORDS[:2])
        await wait(6 * BIT)
        assert result.pulses == {"fault": 1} and harness.bus.is_free
        assert result.failed == (harness.part.taken != WORDS[:2]) == (fall < 17)
    harness.part.stretches = {}
    assert not (await harness.works()).pulses


@_test
async def test_a_transfer_that_follows_a_time_out_at_once_does_not_resume_the_broken_byte(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await MasterHarness(dut).start()
    harness.part.stretches = {3: LIMIT + 5 * BIT}
    assert (await harness.transfer(WORDS[2:], rest=False)).failed and not harness.bus.scl.level
    harness.part.stretches = {}
    await wait(4)
    assert not (await harness.works()).pulses


@_test
async def test_scl_held_low_before_the_start_times_out(dut: Any, design: Design, rng: Rng) -> None:
    harness = await MasterHarness(dut).start()
    harness.bus.scl.hold(3 * LIMIT)
    await wait(4)
    for _ in range(2):
        start = now()
        result = await harness.transfer(WORDS)
        assert result.failed and result.pulses == {"fault": 1}
        assert LIMIT <= result.ended - start <= LIMIT + BIT
    assert not len(harness.bus.sda.since(0).edges)
    assert not (await harness.works()).pulses


@_test
async def test_a_stuck_sda_gets_up_to_nine_clocks_and_a_stop(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await MasterHarness(dut).start()
    for falls in range(1, 11):
        harness.part.jam(falls)
        await wait(4)
        start = now()
        assert (await harness.works()).pulses == {"jammed": 1, "fault": 1}
        scl, sda = harness.bus.scl.since(start), harness.bus.sda.since(start)
        stop = next(time for time in sda.rises if scl.at(time))
        assert (scl.falls < stop).sum() == falls


@_test
async def test_an_sda_that_stays_stuck_fails_the_transfer(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await MasterHarness(dut).start()
    harness.part.jam(1000)
    await wait(4)
    for _ in range(2):
        start = now()
        result = await harness.transfer(WORDS)
        assert result.failed and result.pulses == {"jammed": 2, "fault": 2}
        assert (
            harness.bus.scl.level and len(harness.bus.scl.since(start).rises) == 9 + 1
        )  # and the STOP's
    harness.part.jam(0)
    assert not (await harness.works()).pulses


@_test
async def test_a_one_that_reads_back_low_stops_before_the_part_takes_it(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await MasterHarness(dut).start()
    for bit in range(8):

        async def disturb(falls: int = 10 + bit) -> None:
            for _ in range(falls):
                await dut.scl_low.rising_edge
            await harness.clock.tick()
            harness.bus.sda.hold(BIT + 3)

        cocotb.start_soon(disturb())
        result = await harness.transfer(b"\xe8\xff")
        assert result.failed and result.pulses == {"jammed": 1, "fault": 1}
        assert harness.part.taken == b"\xe8" and harness.bus.is_free
    assert not (await harness.works()).pulses


@_test
async def test_a_cancel_at_any_clock_says_what_the_part_took(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await MasterHarness(dut).start()
    outcomes = set()
    for data, delays in ((b"\xe8", range(1, 104)), (b"\xe8\x01", range(90, 194, 3))):
        for delay in delays:
            harness.part.taken, start = b"", now()
            transfer = cocotb.start_soon(harness.transfer(data))
            await wait(delay)
            drive(dut, link_cancel=1)
            result = await transfer
            drive(dut, link_cancel=0)
            await wait(2)
            assert result.ended - start <= delay + BIT and harness.bus.is_free
            assert result.failed == (harness.part.taken != data), f"cancelled after {delay} clocks"
            assert result.pulses == ({"fault": 1} if result.failed else {})
            outcomes.add(result.failed)
    assert outcomes == {True, False}
    assert not (await harness.works()).pulses


@_test
async def test_a_reset_at_any_bit_with_sda_held_low_is_recovered_from(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await MasterHarness(dut).start()
    harness.part.replies = bytes(3)  # so the part itself holds SDA, through whole bytes
    held = 0
    for fall in range(1, 9 * 5 + 2):
        transfer = cocotb.start_soon(harness.offer(b"\xa0\x00", reads=2))
        for _ in range(fall):
            await dut.scl_low.rising_edge
        await wait(int(rng.integers(1, BIT - 1)))
        transfer.cancel()
        drive(dut, link_valid=0)
        await reset([harness.clock])
        await wait(4)
        is_held = not harness.bus.sda.level
        held += is_held
        assert (await harness.works()).pulses == ({"jammed": 1, "fault": 1} if is_held else {})
    assert held >= 3 + 16  # each acknowledge, and each bit read
