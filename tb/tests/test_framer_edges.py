"""The framer alone, to the clock, on input that the LVDS source does not send."""

from collections import defaultdict
from typing import Any

from numpy.random import Generator

from scoreboards.observed import Wave
from tb.catalog import block_test
from tb.domains import Domain, drive, quiet, reset
from tcon_spec.design import FRAME_GAP_LINES, Design

_test = block_test("tcon_framer")
_ACTIVE, _H_TOTAL, _LINES, _V_TOTAL = 6, 12, 3, 9
_GAP = FRAME_GAP_LINES * _H_TOTAL
_AT_REST = {"raw_de": 0, "raw_hold": 0, "work_done": 1, "regs_source_pattern": 0}
_ERRORS = ("line", "height", "lock", "late")
_OUTPUTS = (
    *("sink_de", "sink_first", "can_start", "events_ended", "events_complete", "events_idle"),
    "sink_pixels",
    *(f"readings_status_{name}" for name in ("stopped", "hsync_level", "vsync_level")),
    *(f"faults_errors_{name}" for name in _ERRORS),
)


class _Framer:
    def __init__(self, dut: Any) -> None:
        quiet(dut)
        self.dut, self.clock = dut, Domain(dut.clk, dut.rst_n)
        self.seen: dict[str, list[int]] = defaultdict(list)
        drive(dut, regs_size_active=_ACTIVE, regs_size_lines=_LINES)
        drive(dut, regs_total_last_clock=_H_TOTAL - 1, regs_total_last_line=_V_TOTAL - 1)
        drive(dut, raw_hs=0, raw_vs=0, raw_pixels=1, raw_locked=1, **_AT_REST)

    async def restart(self, wait: int = _GAP + 4) -> "_Framer":
        await reset([self.clock])
        high = [pin for pin in _OUTPUTS if int(self.dut[pin].value)]
        assert high == ["readings_status_stopped"]
        await self.run(wait)
        self.seen.clear()
        return self

    async def run(self, clocks: int, **levels: int) -> None:
        """With these inputs, which then return to rest."""
        drive(self.dut, **levels)
        for _ in range(clocks):
            await self.clock.tick()
            for pin in _OUTPUTS:
                self.seen[pin].append(int(self.dut[pin].value))
        drive(self.dut, **_AT_REST)

    async def lines(self, *blanks: int) -> None:
        """A line before each blank."""
        for blank in blanks:
            await self.run(_ACTIVE, raw_de=1)
            await self.run(blank)

    def pulses(self, pin: str) -> list[int]:
        """The length of each."""
        wave = Wave.of(self.seen[pin])
        return [int(length) for length in wave.lengths()[wave.values == 1]]

    def errors(self) -> set[str]:
        return {name for name in _ERRORS if self.pulses(f"faults_errors_{name}")}

    def level(self, pin: str) -> int:
        return self.seen[pin][-1]


@_test
async def test_a_line_with_under_four_clocks_of_blanking_is_dropped(
    dut: Any, design: Design, rng: Generator
) -> None:
    framer = _Framer(dut)
    for blank in range(1, 6):
        await framer.restart()
        await framer.lines(blank, 6, 2 * _GAP)
        is_good = blank >= 4
        assert framer.pulses("sink_de") == [_ACTIVE] * (2 + is_good)
        assert framer.errors() == (set() if is_good else {"line"})
        assert framer.level("events_complete") == is_good


@_test
async def test_a_frame_at_the_edge_of_the_gap_is_joined_dropped_or_taken(
    dut: Any, design: Design, rng: Generator
) -> None:
    framer, outcomes = _Framer(dut), []
    for pause in range(_GAP - 1, _GAP + 5):
        await framer.restart()
        await framer.lines(6, 6, pause, 6, 6, 2 * _GAP)
        (outcome,) = framer.errors() or {"taken"}
        outcomes.append(outcome)
        frames = 2 if outcome == "taken" else 1
        assert framer.pulses("sink_de") == [_ACTIVE] * _LINES * frames
        assert framer.pulses("sink_first") == framer.pulses("events_ended") == [1] * frames
    assert outcomes == ["height", "height", "late", "late", "taken", "taken"]


@_test
async def test_the_gap_after_a_reset_is_as_long_as_after_a_line(
    dut: Any, design: Design, rng: Generator
) -> None:
    framer, taken = _Framer(dut), []
    for wait in range(_GAP - 2, _GAP + 3):
        await framer.restart(wait)
        await framer.lines(6, 6, 2 * _GAP)
        taken.append(bool(framer.pulses("sink_first")))
    assert taken == [False, False, True, True, True]


@_test
async def test_hold_keeps_a_frame_open_and_ready_waits_for_the_work(
    dut: Any, design: Design, rng: Generator
) -> None:
    framer = await _Framer(dut).restart()
    await framer.run(1)
    assert framer.level("can_start") and framer.level("events_idle")
    await framer.run(2, raw_hold=1)
    assert framer.level("can_start") and not framer.level("events_idle")
    for obstacle in ({"work_done": 0}, {"regs_source_pattern": 4}):
        await framer.run(2, **obstacle)
        assert not framer.level("can_start")
        await framer.run(2)

    await framer.lines(4)
    framer.seen.clear()
    await framer.run(2 * _H_TOTAL * _V_TOTAL, raw_hold=1)
    await framer.lines(6, _GAP + 8)
    assert framer.errors() == set() and framer.level("events_complete")
    assert framer.seen["can_start"].index(1) > framer.seen["events_ended"].index(1) + 1
    assert not any(framer.seen["readings_status_stopped"])


@_test
async def test_it_is_idle_after_a_frame_time_and_waits_for_a_gap_after_reset(
    dut: Any, design: Design, rng: Generator
) -> None:
    framer = await _Framer(dut).restart(wait=_GAP - 4)
    await framer.lines(6, 6, _GAP + 8)
    assert framer.pulses("sink_de") == [] and framer.errors() == set()
    assert all(framer.seen["readings_status_stopped"])

    await framer.run(1, raw_de=1)
    assert not framer.level("events_idle"), "work could start under this frame"
    await framer.run(_ACTIVE - 1, raw_de=1)
    assert not any(framer.seen["events_idle"][-_ACTIVE:])
    await framer.run(_H_TOTAL * _V_TOTAL)
    assert not framer.level("readings_status_stopped")
    await framer.run(4)
    assert framer.level("readings_status_stopped") and framer.level("events_idle")


@_test
async def test_a_frame_with_no_gap_ends_when_its_lines_fill_the_counter(
    dut: Any, design: Design, rng: Generator
) -> None:
    framer = await _Framer(dut).restart()
    most = (1 << len(dut.readings_measured_lines)) - 1
    for _ in range(most + 2):
        await framer.clock.pulse(dut.raw_de)
        await framer.clock.tick(2)
    assert dut.readings_measured_lines.value == most and dut.readings_status_stopped.value


@_test
async def test_a_short_line_is_filled_with_black_and_the_syncs_are_noted(
    dut: Any, design: Design, rng: Generator
) -> None:
    framer = _Framer(dut)
    for hs, vs in ((0, 1), (1, 0)):
        await framer.restart()
        drive(dut, raw_hs=hs, raw_vs=vs)
        await framer.lines(6, 6)
        assert framer.errors() == set()
        await framer.run(_ACTIVE - 2, raw_de=1)
        await framer.run(2 * _GAP)
        pixels = zip(framer.seen["sink_pixels"], framer.seen["sink_de"], strict=True)
        assert [pixel for pixel, de in pixels if de][-_ACTIVE:] == [1] * (_ACTIVE - 2) + [0, 0]
        assert framer.pulses("faults_errors_line") == [1]
        assert framer.errors() == {"line"} and not framer.level("events_complete")
        assert [framer.level(f"readings_status_{sync}sync_level") for sync in "hv"] == [hs, vs]
