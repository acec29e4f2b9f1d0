"""The measure of a source's totals, and the deadline of a commit, to the clock."""

from typing import Any

from numpy.random import Generator

from tb.block_benches.i2c_bus import Probe
from tb.catalog import block_test
from tb.domains import Domain, drive, started
from tb.sequences.counter_limits import MOST_CLOCKS, clocks_until, greatest, skip
from tcon_spec.design import Design

_SHORT = 3


def _test(module: str) -> Any:
    return block_test(f"tcon_{module}", simulators=["icarus"])


@_test("totals")
async def test_the_totals_are_measured_up_to_their_greatest(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, in_gap=1)
    readings = dut.readings_measured_total_clocks, dut.readings_measured_total_lines
    longest, most = map(greatest, readings)
    await clock.tick(2 * _SHORT)
    await clock.pulse(dut.rise)
    assert [int(reading.value) for reading in readings] == [0, 0]
    for rows, clocks, lines in (
        (3, 7, 9),
        (2, longest, 4),
        (2, longest + 2, 2),
        (2, _SHORT, most),
        (2, _SHORT, most + 2),
        (most - 1, _SHORT, most - 1),
        (most + 2, _SHORT, most + 2),
    ):
        for row in range(1, rows + 1):
            drive(dut, in_gap=row == rows)
            await skip(clock, (clocks if row < rows else (lines - rows + 1) * clocks) - 1)
            await clock.pulse(dut.rise)
        if clocks <= longest:
            assert int(readings[1].value) == min(lines, most), (rows, clocks, lines)
        assert int(readings[0].value) == min(clocks, longest)


@_test("commit_deadline")
async def test_the_deadline_of_the_longest_frame(dut: Any, design: Design, rng: Generator) -> None:
    """Past MOST_CLOCKS, the start of each frame time is deposited in the counter, not run."""
    frame = greatest(dut.regs_shadow_frame_clocks)
    clock, skipped = await started(dut, regs_shadow_frame_clocks=frame), 0
    drive(dut, pending=1)
    for _ in range(3):
        await clock.tick(8)
        if frame > MOST_CLOCKS:
            skipped = frame - 100
            dut.age.value = int(dut.age.value) + skipped
        assert await clocks_until(clock, dut.overdue, 1, frame - skipped - 8) is None
    assert await clocks_until(clock, dut.overdue, 1, 4) == 2


@_test("frame_control")
async def test_an_overdue_commit_lets_the_line_under_way_finish_and_no_other(
    dut: Any, design: Design, rng: Generator
) -> None:
    active, line = 12, 24
    clock = await started(dut, raw_locked=1, regs_size_active=active, regs_size_lines=5)
    drive(dut, regs_total_last_clock=line - 1, regs_total_last_line=9, regs_shadow_frame_clocks=4)
    for asked in range(0, line, 3):
        await clock.until(dut.can_start)
        de, stop, overdue = map(Probe, (dut.sink_de, dut.steps_stop, dut.steps_overdue))
        for time in range(4 * line):
            drive(dut, raw_de=time % line < active, work_pending=time >= asked and not stop.pulses)
            await clock.tick()
        wave, due, stopped = de.wave, overdue.wave.rises.item(), stop.wave.rises.item()
        assert set(wave.falls - wave.rises) == {active} and wave.rises[-1] <= due
        assert stopped == max(due, wave.falls[-1]) + 3, asked
        drive(dut, work_pending=0)


async def _control(dut: Any, **levels: int) -> Domain:
    """For frames of one line of 2 clocks in 8, and four lines in all."""
    timing = {"size_active": 2, "size_lines": 1, "total_last_clock": 7, "total_last_line": 3}
    clock = await started(dut, raw_locked=1, **{f"regs_{k}": v for k, v in timing.items()} | levels)
    await clock.until(dut.can_start)
    return clock


async def _send_line(dut: Any, clock: Domain, clocks: int = 2) -> None:
    drive(dut, raw_de=1)
    await skip(clock, clocks)
    drive(dut, raw_de=0)
    await clock.tick(6)


@_test("frame_control")
async def test_an_overdue_commit_waits_only_while_a_paused_source_delivers(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await _control(dut, regs_size_lines=9, regs_shadow_frame_clocks=8)
    drive(dut, raw_hold=1, work_pending=1)
    for _ in range(8):
        await _send_line(dut, clock)
    assert await clock.until(dut.steps_overdue, within=24) > 15


@_test("frame_control")
async def test_only_a_complete_stored_frame_gives_a_decision(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, stuck = await _control(dut), greatest(dut.regs_size_active) + 200
    for clocks, stored, decides in ((2, 1, 1), (2, 0, 0), (stuck, 1, 0)):
        drive(dut, work_stored=stored)
        decide, stop = Probe(dut.steps_decide), Probe(dut.steps_stop)
        await _send_line(dut, clock, clocks)
        assert stop.pulses == (clocks == stuck), "a frame is cut while DE is still stuck"
        await clock.until(dut.can_start)
        assert decide.pulses == decides
