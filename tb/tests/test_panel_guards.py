"""The blocks that keep a panel safe, each alone and to the clock, as docs/panel.md gives them."""

from typing import Any

from numpy.random import Generator

from tb.block_benches.i2c_bus import Probe
from tb.catalog import block_test
from tb.domains import Domain, drive, reset, started
from tb.sequences.counter_limits import greatest, skip
from tcon_spec.design import Design

_LINE = 10


def _test(module: str) -> Any:
    return block_test(f"tcon_{module}", simulators=["icarus"])


async def _two_lines(dut: Any, clock: Domain, closes: bool, *pins: str) -> list[list[int]]:
    """Only the first is `allowed`. Gives the clocks after which each pin was high."""
    highs: list[list[int]] = [[] for _ in pins]
    for time in range(2 * _LINE):
        ends = time % _LINE == _LINE - 1
        drive(dut, line_x=time % _LINE, line_ends=ends, line_closes=ends and closes)
        drive(dut, allowed=time < _LINE)
        await clock.tick()
        for pin, times in zip(pins, highs, strict=True):
            times += [time] * int(dut[pin].value)
    return highs


@_test("line_event")
async def test_an_event_comes_once_in_a_line_or_just_after_it(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut)
    for position, closes, now, late in (
        (_LINE, True, [], [9]),
        (0, True, [0], []),
        (9, True, [9], []),
        (_LINE, False, [], []),
        (_LINE + 1, True, [], [9]),
    ):
        drive(dut, position=position)
        assert await _two_lines(dut, clock, closes, "now", "late") == [now, late], position


@_test("line_pulse")
async def test_a_pulse_is_whole_cut_or_moved(dut: Any, design: Design, rng: Generator) -> None:
    clock = await started(dut)
    for start, stop, closes, high, misfit in (
        (2, 5, True, range(2, 5), []),
        (2, 9, True, range(2, 9), []),
        (8, 1, True, range(8, 11), []),
        (9, 1, True, range(9, 11), []),
        (3, 3, True, range(3, 13), []),
        (2, 12, True, range(2, 9), [9]),
        (2, 12, False, range(2, 9), []),
        (9, 12, True, range(10, 12), [9]),
        (9, 12, False, (), []),
        (11, 13, True, range(10, 12), [9]),
        (11, 13, False, (), []),
        (11, 4, True, range(10, 14), [9]),
        (11, 0, True, range(10, 12), [9]),
    ):
        drive(dut, start=start, stop=stop)
        seen = await _two_lines(dut, clock, closes, "level", "misfit")
        assert seen == [list(high), misfit], (start, stop, closes)


@_test("timing_check")
async def test_each_limit_on_the_timing_from_both_sides(
    dut: Any, design: Design, rng: Generator
) -> None:
    widest = design.raster.active
    tightest = {"size_active": widest, "total_last_clock": widest + 3}
    tightest |= {"size_lines": 1, "total_last_line": 2, "vs_start": 2, "vs_stop": 2}
    tightest |= {"pwm_period": 256, "frame_clocks": 512}
    clock = await started(dut)
    for changes, cannot_scan in (
        ({"size_active": 0}, 1),
        ({"size_lines": 0}, 1),
        ({"total_last_clock": widest + 2}, 1),
        ({"total_last_clock": widest - 1}, 1),
        ({"size_lines": 2}, 1),
        ({"size_active": widest + 1, "total_last_clock": widest + 4}, 1),
        ({"vs_start": 3}, 0),
        ({"vs_stop": 3}, 0),
        ({"pwm_period": 255}, 0),
        ({"frame_clocks": 511}, 0),
    ):
        for values, wanted in ((tightest, (0, 0)), (tightest | changes, (cannot_scan, 1))):
            drive(dut, **{f"regs_{name}": value for name, value in values.items()})
            await clock.tick(3)
            assert (dut.cannot_scan.value, dut.is_wrong.value) == wanted, values


async def _polarities(dut: Any, clock: Domain, *lengths: int) -> list[int]:
    """Of frames of these lengths, from reset."""
    await reset([clock])
    found = []
    for length in lengths:
        await clock.pulse(dut.frame_starts)
        found.append(int(dut.odd_frame.value))
        await clock.tick(length - 1)
    return found


@_test("polarity")
async def test_a_polarity_repeats_once_the_other_leads_by_half_a_frame(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The lead is judged two clocks early, and that of even frames a clock short."""
    clock = await started(dut, regs_frame_clocks=20, regs_dc_balance_enable=1)
    for lead in range(8, 14):
        assert await _polarities(dut, clock, lead + 1, 2, 2) == [0, 1, lead > 10]
        assert await _polarities(dut, clock, 2, lead + 2, 2, 2) == [0, 1, 0, lead <= 10]
    assert await _polarities(dut, clock, 1000, *[20] * 10) == [0, *[1] * 8, 0, 1]
    assert await _polarities(dut, clock, 2, 1000, *[20] * 10) == [0, 1, *[0] * 8, 1, 0]
    for levels in ({"is_black": 1}, {"is_black": 0, "regs_dc_balance_enable": 0}):
        drive(dut, **levels)
        assert await _polarities(dut, clock, 100, 2, 2) == [0, 1, 0]


class _FailSafe:
    """Frames of 8 lines of 8 clocks, which are lost after two."""

    FRAME = 64

    async def start(self, dut: Any, **levels: int) -> "_FailSafe":
        timing = {"size_active": 2, "size_lines": 2, "total_last_clock": 7, "total_last_line": 7}
        timing |= {"fail_safe_enable": 1, "fail_safe_lost_after": 2}
        registers = {f"regs_{name}": value for name, value in timing.items()}
        self.dut, self.clock = dut, await started(dut, **registers | levels)
        return self

    async def frame(self, is_whole: bool = True) -> tuple[int, int]:
        """A short one. Gives whether it reached the panel, and the pulses of `shown`."""
        dut, shown = self.dut, Probe(self.dut.shown)
        drive(dut, source_first=1, source_de=1)
        await self.clock.tick()
        drive(dut, source_first=0)
        await self.clock.tick()
        passed = int(dut.sink_de.value) and not int(dut.is_black.value)
        drive(dut, source_de=0, frames_complete=is_whole, frames_stored=0)
        await self.clock.tick()
        await self.clock.pulse(dut.frames_ended)
        await self.clock.tick(2)
        return passed, shown.pulses

    async def into_black_frame(self, clocks: int) -> None:
        await self.clock.until(self.dut.is_black, 0)
        await self.clock.until(self.dut.sink_first)
        await self.clock.tick(clocks)


@_test("fail_safe")
async def test_only_a_complete_frame_that_reached_the_panel_is_shown(
    dut: Any, design: Design, rng: Generator
) -> None:
    guard = await _FailSafe().start(dut)
    assert [await guard.frame(is_whole) for is_whole in (True, False, True)] == [
        (1, 1),
        (1, 0),
        (1, 1),
    ]
    await guard.into_black_frame(2)
    assert dut.lost.value and await guard.frame() == (0, 0) and not dut.lost.value
    await guard.clock.tick(guard.FRAME // 2)
    assert await guard.frame() == (1, 1)


@_test("fail_safe")
async def test_a_frame_after_a_corrupt_one_is_kept_back_only_from_a_black_panel(
    dut: Any, design: Design, rng: Generator
) -> None:
    guard = await _FailSafe().start(dut, cannot_scan=1)
    began = Probe(dut.began)
    await guard.clock.until(dut.lost)
    assert [await guard.frame(False) for _ in range(2)] == [(1, 0)] * 2 and dut.lost.value
    drive(dut, cannot_scan=0)
    for frames_later, enable, passes in ((0, 1, 0), (1, 1, 0), (2, 1, 1), (0, 0, 1)):
        drive(dut, regs_fail_safe_enable=1)
        await guard.into_black_frame(2)
        assert await guard.frame(False) == (0, 0)
        drive(dut, regs_fail_safe_enable=enable)
        await guard.clock.tick(frames_later * guard.FRAME + 28)
        assert await guard.frame(False) == (passes, 0), frames_later
    assert began.pulses == 2


@_test("fail_safe")
async def test_after_reset_a_frame_under_way_gets_one_frame_time_more(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The video is given up a line before the black frame would start."""
    guard = await _FailSafe().start(dut)
    for has_begun in (False, True):
        await reset([guard.clock])
        await guard.clock.pulse(*[dut.source_first] * has_begun)
        assert await guard.clock.until(dut.lost) == (2 + has_begun) * guard.FRAME - 8 - 1


@_test("black_frames")
async def test_a_black_frame_larger_than_its_totals_leaves_de_low(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_total_last_clock=7, regs_size_active=20, regs_size_lines=20)
    for last_line in (3, 4):
        drive(dut, regs_total_last_line=last_line, wanted=1)
        await clock.until(dut.black_first)
        drive(dut, wanted=0)
        await clock.until(dut.lap_ends)
        await clock.tick()
        assert not dut.black_de.value


async def _scan_lines(dut: Any, clock: Domain, *lengths: int) -> list[bool]:
    """A frame of lines with two clocks of DE. Gives whether HS skipped its porch in each."""
    skipped = []
    for row, length in enumerate(lengths):
        places = []
        for x in range(length):
            drive(dut, source_de=x < 2, source_first=row == x == 0)
            await clock.tick()
            places.append(int(dut.at_hs_x.value) - int(dut.at_line_x.value))
        skipped.append(places[-1] != 0)
    return skipped


@_test("scan")
async def test_hs_skips_its_porch_until_a_frames_first_line_has_room(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_size_lines=5, regs_total_last_line=6, regs_total_last_clock=19)
    drive(dut, regs_hs_start=12, regs_hs_stop=15)
    assert await _scan_lines(dut, clock, 20, 10, 20, 20, 20) == [False, False, True, True, True]
    assert await _scan_lines(dut, clock, 20, 20, 20) == [True, False, False]


@_test("scan")
async def test_a_line_closes_only_if_it_ran_whole_under_the_registers_in_force(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_total_last_clock=_LINE - 1, regs_total_last_line=3)
    ends, closes = Probe(dut.at_line_ends), Probe(dut.at_line_closes)
    await clock.pulse(dut.source_de)
    await clock.tick(2)
    assert (ends.pulses, closes.pulses) == (1, 0), "no line of the source came before it"
    for may_change, wanted in ((False, 3), (True, 1), (False, 3)):
        before = closes.pulses
        await clock.pulse(*[dut.may_change] * may_change)
        await clock.tick(3 * _LINE - 1)
        assert closes.pulses - before == wanted


@_test("scan")
async def test_the_scan_reaches_the_last_clock_and_the_last_line(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut)
    longest, most = greatest(dut.regs_total_last_clock), greatest(dut.regs_total_last_line)
    for last_clock, last_line in ((longest, 1), (3, most)):
        drive(dut, regs_total_last_clock=last_clock, regs_total_last_line=last_line)
        await reset([clock])
        await skip(clock, (last_clock + 1) * (last_line + 1) - 1)
        place = dut.at_line_x, dut.at_hs_x, dut.at_y
        assert [int(pin.value) for pin in place] == [last_clock, last_clock, last_line]
        await clock.tick()
        assert not any(int(pin.value) for pin in place)
