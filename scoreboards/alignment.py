"""Which PWM periods and gamma latches go with which output frame, from their times alone.

A frame's duty and references must hold during its picture. They may change anywhere in blanking.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import astuple, dataclass

from cocotbext.tcon import Frame, GammaLatch, PwmPeriod
from scoreboards.counted import CountedChecks
from tcon_spec.errors import InputError

Codes = tuple[int | None, ...]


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


def duty_of(period: PwmPeriod) -> int:
    """From 0 to 255. A high time is rounded up to a clock, so this rounds down."""
    return math.floor(255 * period.duty + 1e-4)


def measure_duties(
    board: CountedChecks,
    tolerance: Tolerance,
    frames: Sequence[Frame],
    periods: Sequence[PwmPeriod],
    wanted: Sequence[int],
) -> list[int | None]:
    """Check the PWM, and return each frame's duty.

    `wanted` is by frame, and runs on past the last with any decisions that are still to show.
    """
    slack = tolerance.duty
    starts, _ = _pictures(frames, tolerance.ns)
    duties: list[int | None] = []
    period_starts = [period.start_ns for period in periods]
    for index, start in enumerate(starts):
        # A small picture may hold no whole period: take the one under way, and the next.
        after, limit = bisect_left(period_starts, start), [*starts, math.inf][index + 1]
        near = periods[max(0, after - 1) : after + 1]
        own = [duty_of(each) for each in near if each.end_ns > start and each.start_ns < limit]
        duty = min(own, key=lambda each: abs(each - wanted[index]), default=None)
        holds = duty is not None and abs(duty - wanted[index]) <= slack
        none = "no PWM period; a pin held at one level needs PwmMonitor's period_ns"
        board.check(
            holds, "duty of the frame", wanted[index], none if duty is None else duty, index
        )
        duties.append(duty)
    _check_every_period(board, tolerance, frames, periods, wanted)
    return duties


def _check_every_period(
    board: CountedChecks,
    tolerance: Tolerance,
    frames: Sequence[Frame],
    periods: Sequence[PwmPeriod],
    wanted: Sequence[int],
) -> None:
    """From the first picture on."""
    slack = tolerance.duty
    starts, ends = _pictures(frames, tolerance.ns)
    reached = 0  # the backlight never goes back to an earlier frame's duty
    for period in periods:
        if not frames or period.end_ns <= starts[0]:
            continue
        # A held pin has no edges, so its periods may lie a whole one off the design's own.
        blur = period.period_ns * period.held
        first = max(reached, bisect_right(starts, period.start_ns - blur) - 1)
        last = bisect_right(ends, period.start_ns + blur)
        allowed = range(first, len(wanted) if last == len(frames) else max(first, last) + 1)
        fitting = [n for n in allowed if abs(duty_of(period) - wanted[n]) <= slack]
        reached = fitting[0] if fitting else reached
        expected = " or ".join(map(str, dict.fromkeys(wanted[n] for n in allowed)))
        seen = f"{duty_of(period)} at {period.start_ns:,.0f} ns"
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
