"""The counters and timers of the buses at their greatest values, at the module's own widths."""

from typing import Any

import numpy as np

from tb.block_benches.i2c_bus import Bus, Part, Probe
from tb.catalog import block_test
from tb.domains import drive, reset, started
from tb.sequences.counter_limits import (
    MOST_CLOCKS,
    clocks_until,
    greatest,
    loads_for,
    skip,
    top_bit,
)
from tcon_spec.design import BURST_BEATS, Design

Rng = np.random.Generator
_SLACK = 16  # clocks, for the registers on either side of a timer
_QUICK_BUS = {"regs_i2c_low": 5, "regs_i2c_high": 5, "regs_i2c_stretch_clocks": 100}


def _check_timer(waited: int | None, load: int, watched: int) -> None:
    if load < watched:
        assert waited is not None and load <= waited <= load + _SLACK, load
    else:
        assert waited is None, load


@block_test("tcon_frame_store", simulators=["icarus"], seconds=900)
async def test_the_store_takes_the_most_bursts_and_no_more(
    dut: Any, design: Design, rng: Rng
) -> None:
    bursts = greatest(dut.regs_buffer_bursts)
    clock = await started(dut, regs_buffer_bursts=bursts, regs_buffer_enable=1, progress_usable=1)
    taken, overrun = Probe(dut.fifo_enable), Probe(dut.faults_errors_overrun)
    drive(dut, job_opened=1, source_de=1)
    await skip(clock, bursts * BURST_BEATS + _SLACK)
    assert (taken.wave.falls - taken.wave.rises).tolist() == [bursts * BURST_BEATS]
    assert overrun.pulses == 1


@block_test("tcon_axi_reader", simulators=["icarus"])
async def test_reads_run_up_to_the_last_address(dut: Any, design: Design, rng: Rng) -> None:
    """Bursts are answered at once, with one beat, since only their number is in question."""
    burst_bytes, bursts = BURST_BEATS * 4 * design.links, greatest(dut.bursts)
    page = (2**32 - bursts * burst_bytes) // 4096
    clock = await started(dut, page=page, bursts=bursts, m_axi_arready=1, m_axi_rlast=1)
    await clock.tick()
    drive(dut, job_active=1, job_opened=1)
    asked = 0
    for _ in range(2 * min(bursts, MOST_CLOCKS // 16) + _SLACK):
        await clock.tick()
        if is_asking := bool(dut.m_axi_arvalid.value):
            assert int(dut.m_axi_araddr.value) == 4096 * page + asked * burst_bytes
            asked += 1
        drive(dut, m_axi_rvalid=is_asking, fifo_passed=asked & greatest(dut.fifo_passed))
    assert asked == bursts if bursts < MOST_CLOCKS // 16 else asked > MOST_CLOCKS // 16
    drive(dut, job_active=0, job_opened=0, bursts=top_bit(dut.bursts), fifo_passed=0)
    await clock.tick(4)
    drive(dut, job_active=1, job_opened=1)
    await clock.until(dut.m_axi_arvalid, within=2)


@block_test("tcon_axi_writer", simulators=["icarus"])
async def test_writes_run_up_to_the_last_address(dut: Any, design: Design, rng: Rng) -> None:
    burst_bytes, page = BURST_BEATS * 4 * design.links, greatest(dut.page)
    clock = await started(dut, page=page, m_axi_awready=1, m_axi_wready=1)
    await clock.tick()
    drive(dut, job_active=1, job_opened=1)
    for count, address in enumerate(range(4096 * page, 2**32, burst_bytes), 1):
        drive(dut, fifo_passed=count & greatest(dut.fifo_passed))
        await clock.until(dut.m_axi_awvalid, within=_SLACK)
        assert int(dut.m_axi_awaddr.value) == address
        await skip(clock, BURST_BEATS + 2)
        await clock.pulse(dut.m_axi_bvalid)


@block_test("tcon_gamma_step", simulators=["icarus"])
async def test_the_longest_gamma_window(dut: Any, design: Design, rng: Rng) -> None:
    clock = await started(dut, writer_busy=1)
    for load, watched in loads_for(dut.regs_gamma_window_clocks):
        drive(dut, regs_gamma_window_clocks=load)
        await clock.pulse(dut.steps_gamma)
        _check_timer(await clocks_until(clock, dut.writer_window, 0, watched), load, watched)


@block_test("tcon_gamma_writer", simulators=["icarus"])
async def test_the_longest_wait_for_power(dut: Any, design: Design, rng: Rng) -> None:
    """This timer counts up, so past MOST_CLOCKS the start of its count is deposited, not run."""
    wait = greatest(dut.regs_gamma_power_up_clocks)
    clock = await started(dut, regs_gamma_power_up_clocks=wait)
    if skipped := max(0, wait - MOST_CLOCKS):
        dut.age.value = skipped
    waited = await clocks_until(clock, dut.control_unknown, 1, wait - skipped + _SLACK)
    _check_timer(waited, wait - skipped, wait + 1)


@block_test("tcon_spi_master", simulators=["icarus"])
async def test_the_slowest_spi_clock(dut: Any, design: Design, rng: Rng) -> None:
    half_period = greatest(dut.regs_spi_half_period)
    clock = await started(dut, regs_spi_half_period=half_period, link_valid=1)
    sclk = Probe(dut.spi_sclk)
    await skip(clock, 4 * half_period + _SLACK)
    assert np.diff(sclk.wave.edges)[:3].tolist() == [half_period] * 3


@block_test("tcon_i2c_master", simulators=["icarus"])
async def test_the_slowest_i2c_clock(dut: Any, design: Design, rng: Rng) -> None:
    low, high = greatest(dut.regs_i2c_low), greatest(dut.regs_i2c_high)
    timing = _QUICK_BUS | {"regs_i2c_low": low, "regs_i2c_high": high}
    clock, bus = await started(dut, **timing), Bus(dut)
    await clock.tick()
    scl = Probe(bus.scl.pin)
    drive(dut, link_valid=1)
    await skip(clock, 5 * (low + high))
    assert np.diff(scl.wave.edges)[:4].tolist() == [low, high] * 2


@block_test("tcon_i2c_master", simulators=["icarus"])
async def test_the_longest_stretch(dut: Any, design: Design, rng: Rng) -> None:
    clock = await started(dut, **_QUICK_BUS)
    for load, watched in loads_for(dut.regs_i2c_stretch_clocks):
        drive(dut, regs_i2c_stretch_clocks=load, link_valid=0)
        await reset([clock])
        await clock.tick(4)
        drive(dut, link_valid=1)  # with SCL held low from the start
        _check_timer(await clocks_until(clock, dut.link_done, 1, watched), load, watched)


@block_test("tcon_eeprom_reader", simulators=["icarus"])
async def test_an_image_of_the_most_records_is_read_on(dut: Any, design: Design, rng: Rng) -> None:
    """No part is that large, so only the first three of its records are waited for."""
    clock, bus = await started(dut, **_QUICK_BUS), Bus(dut, "eeprom_")
    part = Part(bus)
    for count in (0xFFFF, 0x8001):
        part.replies = b"TCON\x01" + count.to_bytes(2) + b"\x01\x00\x12\x34\x56\x78" * 5
        await reset([clock])
        records = Probe(dut.records_valid)
        await clock.pulse(dut.records_go)
        await skip(clock, (4 + 7 + 3 * 6 + 1) * 9 * 10)
        assert records.pulses == 3 and not dut.records_bad.value
        part.jam(0)
