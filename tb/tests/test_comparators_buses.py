"""Bus masters, FIFOs and the LVDS aligner, on counts and settings that differ in a single bit."""

from typing import Any

from numpy.random import Generator

from tb.block_benches.i2c_bus import Bus, Probe, now
from tb.catalog import block_test
from tb.domains import Domain, drive, quiet, reset, started
from tb.sequences.counter_limits import clocks_until, each_bit, greatest, skip, top_bit
from tcon_spec.design import BURST_BEATS, Design

_MAX_OUTSTANDING_WRITES = 15
_LVDS_CLOCK_WORD = 0b1100011


@block_test("tcon_axi_reader")
async def test_the_reader_is_busy_until_a_whole_fifo_of_bursts_has_arrived(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, bursts=greatest(dut.bursts), m_axi_arready=1, m_axi_rlast=1)
    requests, room = Probe(dut.m_axi_arvalid), top_bit(dut.fifo_passed)
    await clock.tick()
    drive(dut, job_active=1, job_opened=1)
    await skip(clock, 4 * room)
    assert requests.pulses == min(room, greatest(dut.bursts))
    for burst in range(requests.pulses):
        assert dut.busy.value, burst
        drive(dut, m_axi_rvalid=1, m_axi_rresp=burst % 4)
        await clock.tick()
        assert int(dut.error.value) == (burst % 4 != 0)
    assert not dut.busy.value


@block_test("tcon_axi_writer")
async def test_the_writer_sends_and_awaits_every_burst_of_a_fifo_that_stays_full(
    dut: Any, design: Design, rng: Generator
) -> None:
    """Each beat is stalled, so a burst's address is taken before the last one's data."""
    clock = await started(dut, m_axi_awready=1)
    await clock.tick()
    drive(dut, job_active=1, job_opened=1)
    addresses = beats = 0
    for cycle in range(5 * BURST_BEATS * (_MAX_OUTSTANDING_WRITES + 1)):
        drive(dut, fifo_passed=(addresses + top_bit(dut.fifo_passed)) & greatest(dut.fifo_passed))
        drive(dut, m_axi_wready=(is_ready := cycle % 5 == 0))
        addresses += int(dut.m_axi_awvalid.value)
        beats += is_ready and int(dut.m_axi_wvalid.value)
        await clock.tick()
    assert (addresses, beats) == (_MAX_OUTSTANDING_WRITES, _MAX_OUTSTANDING_WRITES * BURST_BEATS)
    drive(dut, job_opened=0)
    for burst in range(addresses):
        assert dut.busy.value, burst
        drive(dut, m_axi_bvalid=1, m_axi_bresp=burst % 4)
        await clock.tick()
        assert int(dut.error.value) == (burst % 4 != 0)
    assert not dut.busy.value


@block_test("tcon_frame_store")
async def test_a_frame_is_not_written_while_its_last_burst_is_partial(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_buffer_bursts=2, regs_buffer_enable=1, progress_usable=1)
    drive(dut, job_opened=1, fifo_empty=1, settled=1)
    for words in range(1, 2 * BURST_BEATS + 1):
        await clock.pulse(dut.source_de)
        await clock.tick()
        assert int(dut.written.value) == (words % BURST_BEATS == 0), words


@block_test("tcon_cdc_fifo_*")
async def test_a_single_word_shows_at_every_address(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The Gray-coded pointers then differ in one bit, and in each bit at some address."""
    quiet(dut)
    writer, reader = Domain(dut.write_clk, dut.write_rst_n), Domain(dut.read_clk, dut.read_rst_n)
    await reset([writer, reader])
    flags = [dut[name] for name in ("read_empty", "write_empty") if hasattr(dut, name)]
    for address in range(2 * int(dut._name.split("_")[3].split("x")[0])):
        drive(dut, write_data=address)
        for side, enable, is_empty in ((writer, dut.write_enable, 0), (reader, dut.read_enable, 1)):
            await side.tick()
            await side.pulse(enable)
            await side.tick(4)
            assert all(int(flag.value) == is_empty for flag in flags), address
        assert int(dut.read_data.value) == address


@block_test("tcon_i2c_filter")
async def test_a_slower_bus_never_gets_a_shorter_spike_filter(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, delays = await started(dut, scl_in=1, sda_in=1), []
    for high in sorted({bit | low for bit in each_bit(dut.regs_i2c_high)[2:] for low in (0, 4)}):
        drive(dut, regs_i2c_high=high, sda_in=1)
        await clock.until(dut.seen_sda, 1)
        await clock.tick(4)
        drive(dut, sda_in=0)
        delays.append(await clock.until(dut.seen_sda, 0))
    assert delays == sorted(delays)


@block_test("tcon_gamma_writer", needs=["gamma_spi"])
async def test_a_duty_or_a_mirror_changed_in_one_bit_outdates_the_stored_references(
    dut: Any, design: Design, rng: Generator
) -> None:
    duty, mirror = int(rng.integers(255)), int(rng.integers(1024))
    clock = await started(dut, regs_gamma_spi=1, regs_spi_half_period=1, control_want=duty)

    async def store() -> None:
        drive(dut, regs_gamma_mirror=mirror)
        await clock.tick(4)
        await clock.pulse(dut.control_store)
        await clock.tick(3)
        assert await clocks_until(clock, dut.control_busy, 0, 4000)

    async def updates(**changes: int) -> bool:
        drive(dut, **changes)
        await clock.tick(4)
        drive(dut, control_window=1)
        await clock.tick(4)
        is_updating = bool(dut.control_updating.value)
        await clocks_until(clock, dut.control_busy, 0, 4000)
        drive(dut, control_window=0)
        return is_updating

    for bit in each_bit(dut.regs_gamma_mirror):
        await store()
        assert not await updates(regs_gamma_mirror=mirror ^ bit), bit
    await store()
    for bit in each_bit(dut.control_want):
        assert not await updates(control_want=duty ^ bit), bit
    assert await updates(control_want=duty)


@block_test("tcon_word_aligner")
async def test_any_one_wrong_bit_of_the_clock_word_drops_the_lock(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, valid=1, clock_word=_LVDS_CLOCK_WORD)
    for bit in each_bit(dut.clock_word):
        await clock.until(dut.locked)
        drive(dut, clock_word=_LVDS_CLOCK_WORD ^ bit)
        await clock.tick()
        drive(dut, clock_word=_LVDS_CLOCK_WORD)
        await clock.until(dut.locked, 0, within=2)


@block_test("tcon_i2c_master", simulators=["icarus"])
async def test_a_cancel_in_any_bit_but_the_last_ends_with_a_stop(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The byte is all ones, so SDA is pulled low only for the START and for the STOP."""
    clock = await started(dut, regs_i2c_low=5, regs_i2c_high=5, regs_i2c_stretch_clocks=100)
    Bus(dut)
    for bit in range(7):
        sda_low = Probe(dut.sda_low)
        drive(dut, link_valid=1, link_data=0xFF, link_cancel=0)
        for _ in range(bit + 1):
            await dut.scl_low.rising_edge
        await clock.tick()
        drive(dut, link_valid=0, link_cancel=1)
        await skip(clock, 60)
        assert sda_low.pulses == 2, bit


@block_test("tcon_i2c_master", simulators=["icarus"])
async def test_scl_stays_high_for_its_time_whichever_upper_bit_is_set(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_i2c_low=5, regs_i2c_high=5, regs_i2c_stretch_clocks=100)
    bus = Bus(dut)
    for high in (bit + low for bit in each_bit(dut.regs_i2c_high)[3:] for low in range(4, 8)):
        drive(dut, regs_i2c_high=high, link_valid=1)
        await reset([clock])
        await bus.scl.pin.falling_edge
        await bus.scl.pin.rising_edge
        start = now()
        await bus.scl.pin.falling_edge
        assert now() - start == high
