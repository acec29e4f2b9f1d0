"""Video timing blocks, on sizes and positions that differ in a single bit."""

from itertools import product
from typing import Any

from numpy.random import Generator

from tb.block_benches.fail_safe import FRAME_CLOCKS, started_fail_safe
from tb.block_benches.i2c_bus import Probe
from tb.catalog import block_test
from tb.domains import Domain, drive, reset, started
from tb.sequences.counter_limits import each_bit, greatest, skip, top_bit
from tcon_spec.design import MIN_PWM_CLOCKS, Design

_ACTIVE, _LINE_CLOCKS = 6, 12


def _pulse_widths(probe: Probe) -> list[int]:
    wave = probe.wave
    return [int(fall - rise) for rise, fall in zip(wave.rises, wave.falls, strict=False)]


async def _send_line(clock: Domain, de: Any, active: int, clocks: int, *first: Any) -> None:
    de.value = 1
    await clock.pulse(*first)
    await skip(clock, active - 1)
    de.value = 0
    await skip(clock, clocks - active)


async def _framer(dut: Any) -> Domain:
    totals = {"regs_total_last_clock": _LINE_CLOCKS - 1, "regs_total_last_line": 8}
    return await started(dut, raw_locked=1, work_done=1, **totals)


async def _framer_errors(dut: Any, clock: Domain, lines: list[tuple[int, int]]) -> set[str]:
    """Sends a frame after a reset. Each line is its active and its total clocks."""
    await reset([clock])
    await skip(clock, 3 * _LINE_CLOCKS)
    errors = {name: Probe(dut[f"faults_errors_{name}"]) for name in ("line", "height")}
    for active, clocks in lines:
        await _send_line(clock, dut.raw_de, active, clocks)
    await skip(clock, 4 * _LINE_CLOCKS)
    return {name for name, probe in errors.items() if probe.pulses}


@block_test("tcon_framer")
async def test_a_width_or_height_wrong_in_one_bit_is_flagged(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, line = await _framer(dut), (_ACTIVE, _LINE_CLOCKS)
    for bit in (0, *each_bit(dut.regs_size_active)):
        drive(dut, regs_size_active=_ACTIVE ^ bit, regs_size_lines=1)
        assert await _framer_errors(dut, clock, [line]) == ({"line"} if bit else set()), bit
    for bit in (0, *each_bit(dut.regs_size_lines)):
        drive(dut, regs_size_active=_ACTIVE, regs_size_lines=3 ^ bit)
        assert await _framer_errors(dut, clock, [line] * 3) == ({"height"} if bit else set()), bit


@block_test("tcon_framer")
async def test_lines_of_one_clock_need_four_clocks_of_blanking_too(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await _framer(dut)
    drive(dut, regs_size_active=1, regs_size_lines=2)
    for blanking in range(1, 6):
        errors = await _framer_errors(dut, clock, [(1, 1 + blanking)] * 2)
        assert errors == (set() if blanking >= 4 else {"line"}), blanking


@block_test("tcon_framer")
async def test_no_test_pattern_lets_an_input_frame_start(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await _framer(dut)
    await skip(clock, 3 * _LINE_CLOCKS)
    for pattern in (0, *each_bit(dut.regs_source_pattern)):
        drive(dut, regs_source_pattern=pattern)
        await clock.tick(2)
        assert int(dut.can_start.value) == (pattern == 0), pattern


@block_test("tcon_black_frames")
async def test_a_black_frame_has_its_size_whichever_bits_are_set(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, longest = await started(dut), greatest(dut.regs_total_last_clock)
    sizes = [(longest - less, 3, longest) for less in (1, 2)]
    sizes += [(2, top_bit(dut.regs_size_lines) + 1, 5)]
    for active, lines, last_clock in sizes:
        drive(dut, regs_size_active=active, regs_size_lines=lines, wanted=1)
        drive(dut, regs_total_last_clock=last_clock, regs_total_last_line=lines + 2)
        await reset([clock])
        de = Probe(dut.black_de)
        await dut.black_first.rising_edge
        await clock.tick()
        await skip(clock, (lines + 1) * (last_clock + 1))
        assert _pulse_widths(de) == [active] * lines


async def _vs_widths(dut: Any, start: int, stop: int) -> list[int]:
    """Over one frame of the most lines, each of four clocks."""
    last = greatest(dut.regs_total_last_line)
    totals = {"regs_total_last_clock": 3, "regs_total_last_line": last}
    syncs = {"regs_hs_start": 3, "regs_hs_stop": 1, "regs_vs_start": start, "regs_vs_stop": stop}
    clock = await started(dut, **totals, **syncs)
    await clock.tick(2)  # past the reset level, which follows the built polarity
    vs = Probe(dut.out_vs)
    await skip(clock, 4 * (last + 4))
    return _pulse_widths(vs)


@block_test("tcon_panel_timing")
async def test_vs_ends_only_on_its_own_line(dut: Any, design: Design, rng: Generator) -> None:
    """Every bit of the stop line is set, so a comparison that missed one would match earlier."""
    last = greatest(dut.regs_total_last_line)
    assert await _vs_widths(dut, start=1, stop=last) == [4 * (last - 1)]


@block_test("tcon_panel_timing")
async def test_vs_starts_only_on_its_own_line(dut: Any, design: Design, rng: Generator) -> None:
    last = greatest(dut.regs_total_last_line)
    assert await _vs_widths(dut, start=last, stop=0) == [4]


@block_test("tcon_line_pulse")
async def test_a_pulse_starts_and_stops_only_at_its_own_positions(
    dut: Any, design: Design, rng: Generator
) -> None:
    start, stop = 0, greatest(dut.stop)
    clock = await started(dut, start=start, stop=stop, line_x=1, allowed=1)
    for position, level in ((start, 1), (stop, 0)):
        for bit in (*each_bit(dut.line_x), 0):
            drive(dut, line_x=position ^ bit)
            await clock.tick()
            assert dut.level.value == (1 - level if bit else level), (position, bit)


@block_test("tcon_timing_check")
async def test_a_picture_wider_than_the_build_cannot_be_scanned(
    dut: Any, design: Design, rng: Generator
) -> None:
    longest, widest = greatest(dut.regs_total_last_clock), design.raster.active
    totals = {"regs_total_last_clock": longest, "regs_total_last_line": 2}
    clock = await started(dut, regs_size_lines=1, **totals)
    bits = each_bit(dut.regs_size_active)
    for active in {*bits, *(widest ^ bit for bit in bits), widest} - {0}:
        drive(dut, regs_size_active=active)
        await clock.tick(4)
        assert dut.cannot_scan.value == (active > widest), active


@block_test("tcon_scan")
async def test_a_line_that_ends_one_bit_before_hs_does_is_too_short(
    dut: Any, design: Design, rng: Generator
) -> None:
    """HS then skips its front porch in the next line."""
    stop = greatest(dut.regs_hs_stop)
    clock = await started(dut, regs_size_lines=4, regs_total_last_line=6, regs_hs_stop=stop)
    drive(dut, regs_total_last_clock=stop, regs_hs_start=stop - 3)
    for bit in (0, *each_bit(dut.regs_hs_stop)):
        await reset([clock])
        await _send_line(clock, dut.source_de, 2, stop + 1, dut.source_first)
        await _send_line(clock, dut.source_de, 2, stop + 1 - bit)
        await _send_line(clock, dut.source_de, 2, 8)
        assert (dut.at_hs_x.value != dut.at_line_x.value) == bool(bit), bit


@block_test("tcon_scan")
async def test_a_cut_picture_is_swept_only_after_its_last_row(
    dut: Any, design: Design, rng: Generator
) -> None:
    totals = {"regs_total_last_clock": _LINE_CLOCKS - 1, "regs_total_last_line": 9}
    clock = await started(dut, regs_size_lines=5, **totals)
    for sent in range(1, 6):
        await reset([clock])
        for line in range(sent):
            first = [dut.source_first] * (line == 0)
            await _send_line(clock, dut.source_de, _ACTIVE, _LINE_CLOCKS, *first)
        rows = set()
        for _ in range(10 * _LINE_CLOCKS):
            if dut.at_is_active.value:
                assert not dut.at_swept.value
                rows.add(int(dut.at_y.value))
            await clock.tick()
        assert rows == {*range(sent - 1, 5)} and dut.at_swept.value


@block_test("tcon_line_window")
async def test_a_frame_one_bit_short_of_its_height_keeps_its_last_line_back(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_size_active=2, regs_total_last_clock=_LINE_CLOCKS - 1)
    for bit in (0, *each_bit(dut.regs_size_lines)):
        sent, de = (3 | bit) - bit, Probe(dut.middle_de)
        drive(dut, regs_size_lines=3 | bit)
        for line in range(sent):
            await _send_line(clock, dut.source_de, 2, _LINE_CLOCKS, *[dut.source_first][line:])
        await skip(clock, 2 * _LINE_CLOCKS)
        assert de.pulses == sent - bool(bit), bit


@block_test("tcon_timing_check")
async def test_a_pwm_period_too_long_by_any_one_bit_is_wrong(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_size_active=1, regs_size_lines=1, regs_total_last_clock=7)
    drive(dut, regs_total_last_line=2, regs_frame_clocks=2 * MIN_PWM_CLOCKS)
    for bit in (0, *each_bit(dut.regs_pwm_period)):
        drive(dut, regs_pwm_period=MIN_PWM_CLOCKS ^ bit)
        await clock.tick(4)
        assert int(dut.is_wrong.value) == bool(bit), bit


@block_test("tcon_totals")
async def test_blank_lines_are_counted_when_the_period_has_one_bit_set(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The frame has two active lines and three blank ones."""
    clock = await started(dut)
    for period in each_bit(dut.readings_measured_total_clocks):
        await clock.pulse(dut.rise, dut.in_gap)
        await skip(clock, period - 1)
        await clock.pulse(dut.rise)
        await skip(clock, 4 * period - 1)
        await clock.pulse(dut.rise, dut.in_gap)
        assert int(dut.readings_measured_total_lines.value) == 5, period


@block_test("tcon_timing_check")
async def test_the_top_bit_of_a_line_number_counts(
    dut: Any, design: Design, rng: Generator
) -> None:
    top, clock = top_bit(dut.regs_total_last_line), await started(dut)
    drive(dut, regs_size_active=1, regs_total_last_clock=7, regs_pwm_period=MIN_PWM_CLOCKS)
    drive(dut, regs_frame_clocks=2 * MIN_PWM_CLOCKS)
    for lines, last, vs_start, vs_stop in product((1, top), (2, top + 1), (1, top), (1, top)):
        drive(dut, regs_size_lines=lines, regs_total_last_line=last)
        drive(dut, regs_vs_start=vs_start, regs_vs_stop=vs_stop)
        await clock.tick(4)
        assert int(dut.is_wrong.value) == (max(lines, vs_start, vs_stop) > last)


@block_test("tcon_polarity")
async def test_the_imbalance_saturates_at_eight_frame_times_even_or_odd(
    dut: Any, design: Design, rng: Generator
) -> None:
    """After one very long frame, the other polarity repeats until half a frame time is left."""
    clock = await started(dut, regs_dc_balance_enable=1)
    for frame in (20, 21):
        drive(dut, regs_frame_clocks=frame, frame_starts=0)
        await reset([clock])
        await clock.pulse(dut.frame_starts)
        await skip(clock, 20 * frame)
        long_polarity = int(dut.odd_frame.value)
        drive(dut, frame_starts=1)
        await clock.tick()
        assert 0 <= await clock.until(dut.odd_frame, long_polarity) - 7.5 * frame <= 4


@block_test("tcon_fail_safe")
async def test_a_frame_that_ends_on_the_last_clock_of_its_grace_keeps_black_frames_away(
    dut: Any, design: Design, rng: Generator
) -> None:
    """Whenever the frame ends, a black frame starts exactly if the video was reported lost."""
    clock, frame = await started_fail_safe(dut, lost_after=1), FRAME_CLOCKS
    outcomes = []
    for length in range(frame, 2 * frame):
        await reset([clock])
        lost, black = Probe(dut.lost), Probe(dut.is_black)
        await clock.pulse(dut.source_first)
        await clock.tick(length)
        await clock.pulse(dut.frames_ended, dut.frames_complete)
        await clock.tick(frame // 2)
        assert black.pulses == lost.pulses, length
        outcomes.append(lost.pulses)
    assert outcomes == sorted(outcomes) and set(outcomes) == {0, 1}


@block_test("tcon_fail_safe")
async def test_a_stored_frame_puts_off_black_frames_only_before_the_first_scan(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, frame = await started_fail_safe(dut, lost_after=2), FRAME_CLOCKS
    for has_scanned in (False, True):
        await reset([clock])
        if has_scanned:
            await clock.pulse(dut.source_first)
            await clock.pulse(dut.frames_ended, dut.frames_complete)
        await clock.tick(frame)
        await clock.pulse(dut.frames_ended, dut.frames_complete, dut.frames_stored)
        waited = await clock.until(dut.is_black)
        assert round(waited / frame) == (1 if has_scanned else 2)
