"""Every PWM period to the clock, and the code for a DAC."""

from bisect import bisect_left, bisect_right
from collections import deque
from typing import NamedTuple

from models.pwm import high_clocks
from scoreboards.base import Scoreboard
from scoreboards.cycle_exact.recording import PinLog
from tcon_spec.design import MIN_PWM_CLOCKS, Design

# The block's latencies, in clocks to the pins.
_RESET_TO_PERIOD = 3
_RESET_TO_FRAME = 6
_PERIOD_REGISTER = 3
_RULE_REGISTER = 4
_FRAME_REGISTER = 5


class Period(NamedTuple):
    start: int
    clocks: int
    high: int  # as seen on the pin

    @property
    def duty(self) -> int:
        return 255 * self.high // self.clocks


class Pwm(Scoreboard):
    """Tell it of each commit, frame and new duty up to some time, then check up to that time."""

    name = "pwm"

    def __init__(self, pins: PinLog) -> None:
        super().__init__()
        self._pins = pins
        self.position = 0  # where the next period starts

    def reset(self, released: int, build: Design, duty: int) -> None:
        self.position = released + _RESET_TO_PERIOD
        self._first: int | None = build.pwm_period
        self._due = released + _RESET_TO_FRAME + build.raster.frame_clocks
        self._designs = deque([(0, build)])
        self._duties = deque([(0, 0, duty)])
        self._syncs: deque[int] = deque()
        self._reloads: set[int] = set()

    @property
    def period_ends(self) -> int:
        """The end of the first period that has not been checked."""
        return self.position + (self._first or self._length(self.position))

    def commit(self, time: int, design: Design) -> None:
        self._designs.append((time, design))

    def frame(self, sync: int) -> None:
        self._syncs.append(sync)
        self._duties = deque((start, min(end, sync), duty) for start, end, duty in self._duties)

    def change(self, start: int, end: int, duty: int) -> None:
        """At some time in this span, `duty` is made ready for the next frame."""
        self._duties.append((start, end, duty))

    def check(self, until: int) -> list[Period]:
        """Returns the periods that ended by then."""
        if until <= self.position:
            return []
        pin = self._pins.wave("pwm", self.position, until)
        code = self._pins.wave("backlight_code", self.position - 1, until)
        times, levels = pin.times.tolist(), pin.values.tolist()
        changes, codes = code.times.tolist(), code.values.tolist()
        periods = []
        while self.position < until:
            start = self.position
            self._keep_time(start)
            end = self.period_ends
            if end > until:
                break
            first, last = bisect_right(times, start) - 1, bisect_left(times, end)
            edges = [start, *times[first + 1 : last], end]
            runs = [(levels[first + n], edges[n + 1] - edges[n]) for n in range(last - first)]
            high = high_clocks(codes[bisect_right(changes, start) - 1], end - start)
            wanted = [run for run in ((1, high), (0, end - start - high)) if run[1]]
            self.compared.pwm_periods += 1
            if runs == wanted:
                self.comparisons += 1
            else:
                self.require(False, "a period", _in_words(wanted), _in_words(runs), clock=start)
            periods.append(Period(start, end - start, sum(n for level, n in runs if level)))
            self._keep_time(end - 1)
            for time in changes[max(1, bisect_left(changes, start)) : bisect_left(changes, end)]:
                when = "with a frame, or when one is due"
                self.require(
                    time in self._reloads, "backlight_code's change", when, "now", None, time
                )
            self.position, self._first = end, None
            self._reloads.clear()
        return periods

    def _design_at(self, time: int) -> Design:
        while len(self._designs) > 1 and self._designs[1][0] < time - _FRAME_REGISTER:
            self._designs.popleft()
        begun = [design for since, design in self._designs if since <= time]
        return begun[-1] if begun else self._designs[0][1]

    def _keep_time(self, time: int) -> None:
        while (reload := min(self._due, self._syncs[0] if self._syncs else self._due)) <= time:
            if self._syncs and self._syncs[0] == reload:
                self._syncs.popleft()
            self._due = reload + self._design_at(reload - _FRAME_REGISTER).raster.frame_clocks
            self._reloads.add(reload)
            self._check_code(reload)

    def _check_code(self, time: int) -> None:
        while len(self._duties) > 1 and self._duties[1][1] <= time:
            self._duties.popleft()
        allowed = sorted({duty for start, _, duty in self._duties if start <= time})
        code = self._pins.at("backlight_code", time)
        self.require(
            code in allowed, "backlight_code", " or ".join(map(str, allowed)), code, None, time
        )

    def _length(self, start: int) -> int:
        """Locked, the period that would leave less than a whole one takes all that is left."""
        left, rule = self._due - start, self._design_at(start - _RULE_REGISTER)
        if rule.settings.backlight.pwm == "locked" and MIN_PWM_CLOCKS <= left < 2 * rule.pwm_period:
            return left
        return self._design_at(start - _PERIOD_REGISTER).pwm_period


def _in_words(runs: list[tuple[int, int]]) -> str:
    return ", ".join(f"{clocks} clocks {'high' if level else 'low'}" for level, clocks in runs[:6])
