"""Which PWM periods and gamma latches go with which output frame, from their times alone.

A frame's duty and references must hold during its picture. They may change anywhere in blanking.
With `backlight.delay_quarters`, the duty changes that much later.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import pairwise

from cocotbext.tcon import Frame, GammaLatch, PwmPeriod
from models.brightness import code_of
from scoreboards.counted import CountedChecks
from tcon_spec.errors import InputError

Codes = tuple[int | None, ...]

_CHANGE_WINDOW = 1 / 8  # of a frame time, before the end of a delay


@dataclass(frozen=True)
class Tolerance:
    """How far a design may be from the model."""

    greys: int = 0  # of each output sub-pixel
    duty: int = 0  # in steps of 1/255
    codes: int = 0  # of ten bits: a gamma reference, or a corrected colour
    ns: float = 0  # by which a new duty or new references may reach into a picture

    def __post_init__(self) -> None:
        if not all(isinstance(value, int | float) and value >= 0 for value in astuple(self)):
            raise InputError(f"a tolerance is a number from 0 up, and this is {self}")

    @classmethod
    def of(cls, given: "Tolerance | int") -> "Tolerance":
        return given if isinstance(given, Tolerance) else cls(given, given, given)


def duty_of(period: PwmPeriod, level: int) -> int:
    """From 0 to 255. A high time is rounded up to a clock, so this rounds down.

    `level` is the expected one, in 255ths of a duty. The duty on either side of it counts as its
    code, so a PWM may have eight bits or more.
    """
    duty = math.floor(255 * period.duty + 1e-4)
    return code_of(level) if abs(255 * duty - level) < 255 and period.duty else duty


def measure_duties(
    board: CountedChecks,
    tolerance: Tolerance,
    frames: Sequence[Frame],
    periods: Sequence[PwmPeriod],
    wanted: Sequence[int],
    delay: float = 0,
) -> list[int | None]:
    """Check the PWM, and return each frame's duty.

    `wanted` has a level for each frame, and runs on past the last with any decisions that are still
    to show. `delay` is the share of a frame time by which the light follows the picture.
    """
    starts, ends = _lit_spans(frames, tolerance.ns, delay)
    dark = _periods_before_light(frames, periods)
    periods = periods[dark:]
    duties: list[int | None] = []
    period_starts = [period.start_ns for period in periods]
    for index, start in enumerate(starts):
        # A small picture may hold no whole period: take the one under way, and the next.
        after, limit = bisect_left(period_starts, start), [*starts, math.inf][index + 1]
        is_last = 0 < index == len(starts) - 1
        is_unrecorded = is_last and bisect_left(period_starts, ends[index - 1]) == len(periods)
        if not board.performs(
            "frame_duty", backlight_off=dark and not index, no_whole_period=delay and is_unrecorded
        ):
            duties.append(None)
            continue
        near, level = periods[max(0, after - 1) : after + 1], wanted[index]
        own = [duty_of(one, level) for one in near if one.end_ns > start and one.start_ns < limit]
        code = code_of(level)
        duty = min(own, key=lambda each: abs(each - code), default=None)
        holds = duty is not None and abs(duty - code) <= tolerance.duty
        none = "no PWM period; a pin held at one level needs PwmMonitor's period_ns"
        board.check(holds, "duty of the frame", code, none if duty is None else duty, index)
        duties.append(duty)
    if frames:
        _check_every_period(board, tolerance.duty, starts, ends, periods, wanted)
    return duties


def _periods_before_light(frames: Sequence[Frame], periods: Sequence[PwmPeriod]) -> int:
    """A design may scan its first frame in the dark, and come on before its second.

    The count includes the first lit period, which may be only part of one. Any other start gives 0.
    """
    first = next((n for n, period in enumerate(periods) if period.high_ns), None)
    if first is None or len(frames) < 2:
        return 0
    lit = periods[first]
    return (first + 1) * (frames[0].end_ns <= lit.start_ns < frames[1].start_ns + lit.period_ns)


def _lit_spans(
    frames: Sequence[Frame], slack_ns: float, delay: float
) -> tuple[list[float], list[float]]:
    """When each frame's duty must hold: in its picture, or for most of a frame after the delay."""
    starts, ends = _pictures(frames, slack_ns)
    if not delay or len(frames) < 2:
        return starts, ends
    frame_ns = min(after - before for before, after in pairwise(starts))
    starts = [start + delay * frame_ns for start in starts]
    following = [*starts[1:], starts[-1] + frame_ns]
    return starts, [start - _CHANGE_WINDOW * frame_ns - 2 * slack_ns for start in following]


def _check_every_period(
    board: CountedChecks,
    slack: int,
    starts: Sequence[float],
    ends: Sequence[float],
    periods: Sequence[PwmPeriod],
    wanted: Sequence[int],
) -> None:
    """From the first frame's duty on."""
    reached = 0  # the backlight never goes back to an earlier frame's duty
    codes = [code_of(level) for level in wanted]
    for period in periods:
        if period.end_ns <= starts[0]:
            continue
        # A held pin has no edges, so its periods may lie a whole one off the design's own.
        blur = period.period_ns * period.held
        first = max(reached, bisect_right(starts, period.start_ns - blur) - 1)
        last = bisect_right(ends, period.start_ns + blur)
        allowed = range(first, len(wanted) if last == len(starts) else max(first, last) + 1)
        fitting = [n for n in allowed if abs(duty_of(period, wanted[n]) - codes[n]) <= slack]
        reached = fitting[0] if fitting else reached
        expected = " or ".join(map(str, dict.fromkeys(codes[n] for n in allowed)))
        seen = f"{duty_of(period, wanted[first])} at {period.start_ns:,.0f} ns"
        board.check(bool(fitting), "duty of a PWM period", expected, seen, first)
        board.compared.pwm_periods += 1


def references_in_force(
    board: CountedChecks,
    tolerance: Tolerance,
    frames: Sequence[Frame],
    latches: Sequence[GammaLatch],
    wanted: Sequence[Codes],
    undimmed: Codes,
) -> list[Codes | None]:
    """Check the references that each picture starts with, and that they then stand still."""
    counted = 0
    times = [latch.time_ns for latch in latches]
    found: list[Codes | None] = []

    def compare(count: int, allowed: Sequence[Codes], index: int | None) -> None:
        nonlocal counted
        codes = latches[count - 1].codes if count else None
        holds = any(_are_near(codes, each, tolerance.codes) for each in allowed)
        board.check(holds, "gamma references", allowed[0], codes or "none written", index)
        board.compared.bus_bytes += sum(latch.bus_bytes for latch in latches[counted:count])
        counted = count

    for index, (start, end) in enumerate(zip(*_pictures(frames, tolerance.ns), strict=True)):
        count = bisect_right(times, start)
        found.append(latches[count - 1].codes if count else None)
        # A part that was never written is taken to power up with the undimmed references.
        if board.performs("gamma_references", not_written=not count and wanted[index] == undimmed):
            compare(count, [wanted[index]], index)
        moved = _moves(latches[count : bisect_left(times, end)], found[-1])
        seen = f"a move at {moved[0].time_ns:,.0f} ns" if moved else "none"
        board.check(not moved, "references during the picture", "no move", seen, index)
    if frames and (counted < len(latches) or not latches):
        compare(len(latches), wanted[len(frames) - 1 :], None)
    return found


def _pictures(frames: Sequence[Frame], slack_ns: float) -> tuple[list[float], list[float]]:
    starts = [frame.start_ns + slack_ns for frame in frames]
    return starts, [frame.end_ns - slack_ns for frame in frames]


def _moves(latches: Sequence[GammaLatch], codes: Codes | None) -> list[GammaLatch]:
    return [latch for latch in latches if latch.codes != codes]


def _are_near(codes: Codes | None, wanted: Codes, slack: int) -> bool:
    if codes is None or len(codes) != len(wanted):
        return False
    pairs = zip(codes, wanted, strict=True)
    return all(a is not None and b is not None and abs(a - b) <= slack for a, b in pairs)
