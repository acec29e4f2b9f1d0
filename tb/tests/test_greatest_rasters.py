"""The counters of clocks, lines and frames at their greatest values, at the module's own widths.

One side of the frame is at its greatest at a time, so that even a large build's run is short.
"""

from typing import Any

import numpy as np

from models.pattern import pattern
from tb.block_benches.fail_safe import FRAME_CLOCKS, started_fail_safe
from tb.block_benches.i2c_bus import Probe, now
from tb.catalog import block_test
from tb.domains import Domain, drive, reset, started
from tb.sequences.counter_limits import clocks_until, greatest, skip, top_bit
from tcon_spec.design import FULL_PWM_LEVEL, MIN_PWM_CLOCKS, Design
from tcon_spec.host_brightness import host_level_at_reset
from tcon_spec.timing import ceil_div

Rng = np.random.Generator
_SHORT_LINE = 8


async def _send_frame(
    dut: Any, clock: Domain, prefix: str, lines: int, active: int, clocks: int
) -> None:
    for _ in range(lines):
        drive(dut, **{f"{prefix}_de": 1})
        await skip(clock, active)
        drive(dut, **{f"{prefix}_de": 0})
        await skip(clock, clocks - active)


def _lengths(probe: Probe) -> list[int]:
    wave = probe.wave
    return (wave.falls - wave.rises[: len(wave.falls)]).tolist()


@block_test("tcon_framer", simulators=["icarus"])
async def test_the_framer_measures_the_widest_and_the_tallest_frame(
    dut: Any, design: Design, rng: Rng
) -> None:
    """A frame of as many lines as the counter holds is ended by force, so this has one less."""
    clock = await started(dut, raw_locked=1, work_done=1)
    widest, longest = greatest(dut.regs_size_active), greatest(dut.regs_total_last_clock) + 1
    for lines, active, last_clock in (
        (2, widest, longest - 1),
        (greatest(dut.regs_size_lines) - 1, 1, _SHORT_LINE - 1),
    ):
        drive(dut, regs_size_active=active, regs_size_lines=lines, regs_total_last_clock=last_clock)
        drive(dut, regs_total_last_line=greatest(dut.regs_total_last_line))
        await skip(clock, 2 * (last_clock + 1) + _SHORT_LINE)
        sent, ended = Probe(dut.sink_de), Probe(dut.events_ended)
        await _send_frame(dut, clock, "raw", lines, active, active + _SHORT_LINE - 1)
        idle_from = now() - (_SHORT_LINE - 1)
        await skip(clock, 2 * (last_clock + 1) + _SHORT_LINE)
        assert _lengths(sent) == [active] * lines and dut.events_complete.value
        assert 0 <= ended.wave.rises.item() - idle_from - 2 * (last_clock + 1) < _SHORT_LINE
        assert int(dut.readings_measured_active.value) == active
        assert int(dut.readings_measured_lines.value) == lines
    frame_clocks = (greatest(dut.regs_total_last_line) + 1) * _SHORT_LINE
    assert await clocks_until(clock, dut.readings_status_stopped, 1, frame_clocks)
    assert 0 <= now() - idle_from - frame_clocks < _SHORT_LINE


@block_test("tcon_panel_timing", simulators=["icarus"])
async def test_the_syncs_of_the_longest_lines_and_of_the_most(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock = await started(dut)
    longest, most = greatest(dut.regs_total_last_clock) + 1, greatest(dut.regs_total_last_line) + 1
    for clocks, lines in ((longest, 2), (4, most)):
        drive(dut, regs_total_last_clock=clocks - 1, regs_hs_start=clocks - 1, regs_hs_stop=1)
        drive(dut, regs_total_last_line=lines - 1, regs_vs_start=lines - 1, regs_vs_stop=0)
        await reset([clock])
        hs, vs = Probe(dut.out_hs), Probe(dut.out_vs)
        await skip(clock, 2 * lines * clocks + 4)
        assert set(np.diff(hs.wave.rises)) == {clocks}
        assert np.diff(vs.wave.rises).tolist() == [lines * clocks]


@block_test("tcon_pattern", simulators=["icarus"])
async def test_a_pattern_of_the_longest_lines_and_of_the_most(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock = await started(dut)
    longest, most = greatest(dut.regs_total_last_clock) + 1, greatest(dut.regs_total_last_line) + 1
    widest, tallest = greatest(dut.regs_size_active), greatest(dut.regs_size_lines)
    for active, clocks, lines, total in (
        (min(widest, longest - 2), longest, 1, 3),
        (1, 4, min(tallest, most - 2), most),
    ):
        drive(dut, regs_size_active=active, regs_total_last_clock=clocks - 1, regs_source_pattern=0)
        drive(dut, regs_size_lines=lines, regs_total_last_line=total - 1)
        await clock.tick(2)
        drive(dut, regs_source_pattern=1)
        de = Probe(dut.chosen_de)
        await skip(clock, (2 * total - lines + 2) * clocks)
        starts = (de.wave.rises - de.wave.rises[0]).tolist()
        assert starts[: lines + 1] == [line * clocks for line in (*range(lines), total)]
        assert set(_lengths(de)) == {active}


@block_test("tcon_pattern", simulators=["icarus"])
async def test_a_pattern_reaches_its_last_column_and_band(
    dut: Any, design: Design, rng: Rng
) -> None:
    """The ramp repeats every 256 columns, and the checker every 16 lines."""
    clock, links = await started(dut), design.links
    widest = min(greatest(dut.regs_size_active), greatest(dut.regs_total_last_clock) - 3, 300)
    tallest = min(greatest(dut.regs_size_lines), greatest(dut.regs_total_last_line) - 1, 20)
    for kind, name, active, lines in ((2, "ramp", widest, 1), (3, "checker", 9, tallest)):
        drive(dut, regs_size_active=active, regs_total_last_clock=active + 3, regs_source_pattern=0)
        drive(dut, regs_size_lines=lines, regs_total_last_line=lines + 1)
        await clock.tick(2)
        drive(dut, regs_source_pattern=kind)
        for word in pattern(name, active * links, lines).reshape(-1, links, 3):
            await clock.until(dut.chosen_de)
            assert int(dut.chosen_pixels.value) == int.from_bytes(word[::-1].tobytes())
            await clock.tick()


@block_test("tcon_line_window", simulators=["icarus"])
async def test_the_line_buffers_take_the_longest_lines_and_the_most(
    dut: Any, design: Design, rng: Rng
) -> None:
    """The RAMs hold a line of the build's own width. The last line leaves a line time late."""
    clock, longest = await started(dut), greatest(dut.regs_total_last_clock) + 1
    for lines, active, clocks in (
        (2, design.raster.active, longest),
        (greatest(dut.regs_size_lines), 1, _SHORT_LINE),
    ):
        drive(dut, regs_size_active=active, regs_size_lines=lines, regs_total_last_clock=clocks - 1)
        sent, left = rng.integers(1 << 24, size=(lines, active)), []
        de = Probe(dut.middle_de)
        for line, column in np.ndindex(lines + 2, clocks):
            is_active = line < lines and column < active
            drive(dut, source_de=is_active, source_first=line == column == 0)
            drive(dut, source_pixels=int(sent[line, column]) if is_active else 0)
            await clock.tick()
            if dut.middle_de.value:
                left.append(int(dut.middle_pixels.value))
        assert left == sent.ravel().tolist() and set(np.diff(de.wave.rises)) == {clocks}


@block_test("tcon_frame_crc", simulators=["icarus"])
async def test_the_count_of_frames_wraps_at_its_top(dut: Any, design: Design, rng: Rng) -> None:
    clock, most = await started(dut), greatest(dut.readings_frames_count)
    for count in (*range(1, most + 1), 0):
        await clock.pulse(dut.de)
        await clock.tick()
        await clock.pulse(dut.finish)
        assert int(dut.readings_frames_count.value) == count


@block_test("tcon_pwm", simulators=["icarus"])
async def test_the_high_time_of_the_longest_period(dut: Any, design: Design, rng: Rng) -> None:
    """A duty of 2 shows the slope, so the rest of the period is not waited out."""
    clock = await started(dut, period=greatest(dut.period), level=2 * 255)
    high_clocks = ceil_div(2 * greatest(dut.period), 255)
    # It is low in reset. The first period is at full duty, or dark until a PWM input is measured.
    dark = 0 if host_level_at_reset(design.settings) else design.pwm_period
    assert await clocks_until(clock, dut.out, 1, dark + 2) == dark + 1
    waited = await clocks_until(clock, dut.out, 0, design.pwm_period + high_clocks + 1)
    assert waited == design.pwm_period + high_clocks - dark


@block_test("tcon_pwm_lock", simulators=["icarus"])
async def test_the_last_period_takes_the_rest_of_the_longest_frame(
    dut: Any, design: Design, rng: Rng
) -> None:
    """No second period fits, so the one that follows the first after reset has all that is left."""
    clock = await started(dut, regs_pwm_period=greatest(dut.regs_pwm_period), light_level=510)
    for frame in (greatest(dut.regs_frame_clocks), top_bit(dut.regs_frame_clocks) + 200):
        drive(dut, regs_frame_clocks=frame)
        await reset([clock])
        await skip(clock, design.pwm_period - 100)
        await clock.pulse(dut.first)
        dark = await clocks_until(clock, dut.pwm, 1, 103)
        assert dark is not None and bool(dark) != bool(host_level_at_reset(design.settings))
        high_clocks = await clocks_until(clock, dut.pwm, 0, frame)
        assert high_clocks and abs(dark + high_clocks - 100 - 2 * (frame - 100) / 255) <= 2


@block_test("tcon_black_frames", simulators=["icarus"])
async def test_black_frames_of_the_longest_lines_and_of_the_most(
    dut: Any, design: Design, rng: Rng
) -> None:
    """The first is decided on a line before a frame time has passed, from any start."""
    clock = await started(dut, regs_size_active=1, regs_size_lines=1)
    longest, most = greatest(dut.regs_total_last_clock) + 1, greatest(dut.regs_total_last_line) + 1
    for clocks, lines, waits in ((5, 4, range(20)), (longest, 3, [0]), (4, most, [0])):
        drive(dut, regs_total_last_clock=clocks - 1, regs_total_last_line=lines - 1)
        for wait in waits:
            await clock.tick(2 + wait)
            await clock.pulse(dut.restart)
            waited = await clocks_until(clock, dut.lap_ends, 1, clocks * lines)
            assert waited == clocks * (lines - 1) - 1, (clocks, lines, wait)


@block_test("tcon_events", simulators=["icarus"])
async def test_vblank_follows_the_last_line_of_the_tallest_picture(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock = await started(dut)
    for lines in (1, top_bit(dut.regs_size_lines) + 1, greatest(dut.regs_size_lines)):
        drive(dut, regs_size_lines=lines)
        for line in range(1, lines + 1):
            await clock.pulse(dut.de, *[dut.first] * (line == 1))
            assert not dut.faults_events_vblank.value
            await clock.tick()
            assert dut.faults_events_vblank.value == (line == lines), (line, lines)


@block_test("tcon_fail_safe", simulators=["icarus"])
async def test_black_frames_start_after_the_longest_wait_and_never_pause(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock, frame = await started_fail_safe(dut, lost_after=2), FRAME_CLOCKS
    longest = greatest(dut.regs_fail_safe_lost_after)
    for lost_after in (2, longest):
        drive(dut, regs_fail_safe_lost_after=lost_after)
        await reset([clock])
        waited = await clocks_until(clock, dut.sink_first, 1, (lost_after + 1) * frame)
        assert waited and abs(waited - lost_after * frame) < frame // 2
        firsts = Probe(dut.sink_first)
        await skip(clock, (longest + 4) * frame + 2)
        assert firsts.pulses >= longest + 4 and dut.lost.value


@block_test("tcon_pwm", simulators=["icarus"])
async def test_no_bit_of_a_long_period_or_its_high_time_is_lost(
    dut: Any, design: Design, rng: Rng
) -> None:
    """Each count is just past a power of two, so without that bit it would end at once."""
    clock, watched = await started(dut), 200
    products = (1 << bit for bit in range(24, len(dut.period) + len(dut.level)))
    cases = [(ceil_div(product, FULL_PWM_LEVEL) + 50, FULL_PWM_LEVEL - 1) for product in products]
    cases += [(top_bit(dut.period) + 50, 1)] * (top_bit(dut.period) >= MIN_PWM_CLOCKS)
    for period, level in (case for case in cases if case[0] <= greatest(dut.period)):
        drive(dut, period=period, level=level)
        await clock.tick(2)
        await clock.pulse(dut.guard_frame_starts)  # which ends a period longer than the frame
        await clock.tick(2)
        high_clocks = ceil_div(period * level, FULL_PWM_LEVEL)
        for elapsed in range(watched):
            assert dut.out.value == (elapsed < high_clocks), (period, level, elapsed)
            await clock.tick()


@block_test("tcon_light_delay", simulators=["icarus"])
async def test_a_delay_of_over_half_the_longest_frame_does_not_end_early(
    dut: Any, design: Design, rng: Rng
) -> None:
    quarter = ceil_div(top_bit(dut.regs_frame_clocks), 3) + 2
    clock = await started(dut, regs_frame_clocks=4 * quarter, regs_backlight_delay_quarters=3)
    before = int(dut.shown_code.value)
    drive(dut, ready_code=before ^ 1)
    await clock.pulse(dut.frame_starts)
    assert await clocks_until(clock, dut.shown_code, before ^ 1, 50) is None
