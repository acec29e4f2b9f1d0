"""Every PWM period to the clock, and the code for a DAC."""

from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from models.pwm import high_clocks
from scoreboards.base import Scoreboard
from scoreboards.chip.backlight_off import BacklightOff
from scoreboards.chip.recording import PinLog, Span
from tcon_spec.design import MIN_PWM_CLOCKS, Design

# The block's latencies, in clocks to the pins.
_RESET_TO_PERIOD = 3
_RESET_TO_FRAME = 6
_PERIOD_REGISTER = 3
_RULE_REGISTER = 4
_FRAME_REGISTER = 5
_SHORTER_FRAME = 7  # from a commit that leaves less time than the counter has, to a frame being due
_STALE_MARGIN = 255


class Period(NamedTuple):
    start: int
    clocks: int
    high: int  # as seen on the pin

    @property
    def duty(self) -> int:
        return 255 * self.high // self.clocks


class Pwm(Scoreboard):
    """Give it each commit, frame and new duty up to some time, then check up to that time."""

    name = "pwm"

    def __init__(self, pins: PinLog, backlight_off: BacklightOff) -> None:
        super().__init__()
        self._pins, self._backlight_off = pins, backlight_off
        self.position = 0  # where the next period starts

    def reset(self, released: int, build: Design, duty: int) -> None:
        self.position = self._off_until = released + _RESET_TO_PERIOD
        self._build = build
        self._first: int | None = build.pwm_period
        self._reloaded = released + _RESET_TO_FRAME
        self._designs = deque([(0, build)])
        self._duties = deque([(0, 0, duty)])
        self._syncs: deque[int] = deque()
        self._reloads: set[int] = set()

    @property
    def period_ends(self) -> int:
        """The end of the first period that has not been checked."""
        length = self._first or self._length(self.position)
        end = self.position + length
        for reload in self._reloads_to_come():
            if reload >= end:
                break
            frame_clocks = self._design_at(reload - _PERIOD_REGISTER).raster.frame_clocks
            if reload > self.position + 1 and length > frame_clocks + _STALE_MARGIN:
                return reload
        return end

    def commit(self, time: int, design: Design) -> None:
        self._designs.append((time, design))

    def frame(self, sync: int) -> None:
        self._syncs.append(sync)
        self._duties = deque((start, min(end, sync), duty) for start, end, duty in self._duties)

    def change(self, start: int, end: int, duty: int) -> None:
        """At some time in this span, `duty` is made ready for the next frame."""
        self._duties.append((start, end, duty))

    def check(self, until: int) -> list[Period]:
        """Returns the periods that ended by then, but for those with the backlight held off."""
        if until <= self.position:
            return []
        self._check_backlight_off(until)
        pin = self._pins.wave("pwm", self.position, until)
        code = self._pins.wave("backlight_code", self.position - 1, until)
        times = pin.times.tolist()
        levels = (pin.values ^ self._build.settings.backlight.pwm_invert).tolist()
        changes, codes = code.times.tolist(), code.values.tolist()
        is_lit = self._backlight_off.over(self.position - 1, until) is False
        periods = []
        while self.position < until:
            start = self.position
            self._keep_time(start)
            length, end = self._first or self._length(start), self.period_ends
            if end > until:
                break
            self._keep_time(end - 1)
            is_off = not is_lit and self._backlight_off.over(start - 1, end)
            if self.performs("pwm_period", backlight_switching=is_off is None) and not is_off:
                first, last = bisect_right(times, start) - 1, bisect_left(times, end)
                edges = [start, *times[first + 1 : last], end]
                runs = [(levels[first + n], edges[n + 1] - edges[n]) for n in range(last - first)]
                duty = codes[bisect_right(changes, start) - 1]
                periods += self._check_period(Span(start, end), length, duty, runs)
                self._check_changes(
                    changes[max(1, bisect_left(changes, start)) : bisect_left(changes, end)]
                )
            self.position, self._first = end, None
            self._reloads.clear()
        return periods

    def _check_period(
        self, span: Span, length: int, duty: int, runs: list[tuple[int, int]]
    ) -> list[Period]:
        """`runs` are the pin's levels, each with its clocks. A stale period is cut to its span."""
        start, end = span
        high = min(high_clocks(duty, length), end - start)
        wanted = [run for run in ((1, high), (0, end - start - high)) if run[1]]
        self.compared.pwm_periods += 1
        if runs == wanted:
            self.comparisons += 1
        else:
            self.require(False, "a period", _in_words(wanted), _in_words(runs), clock=start)
        seen = Period(start, length, sum(clocks for level, clocks in runs if level))
        return [seen] if length == end - start else []

    def _check_changes(self, times: list[int]) -> None:
        for time in times:
            when = "with a frame, or when one is due"
            self.require(time in self._reloads, "backlight_code's change", when, "now", None, time)

    def _check_backlight_off(self, until: int) -> None:
        off = int(self._build.settings.backlight.pwm_invert)
        for start, end in self._backlight_off.spans(self._off_until, until):
            for pin, level in (("pwm", off), ("backlight_code", 0)):
                seen = self._pins.wave(pin, start, end).values.tolist()
                self.compare(f"{pin} while the backlight is off", [level], seen[:4], clock=start)
        self._off_until = until

    def _design_at(self, time: int) -> Design:
        begun = [design for since, design in self._designs if since <= time]
        return begun[-1] if begun else self._designs[0][1]

    def _due_after(self, reload: int, until: int | None = None) -> int:
        """When the next frame is due, as the counter has it by `until`."""
        due = reload + self._design_at(reload - _FRAME_REGISTER).raster.frame_clocks
        for since, design in self._designs:
            seen, hastened = since + _FRAME_REGISTER - 1, since + _SHORTER_FRAME
            is_known = until is None or hastened <= until
            if is_known and reload <= seen < due - design.raster.frame_clocks:
                return hastened
        return due

    def _reloads_to_come(self) -> Iterator[int]:
        reload = self._reloaded
        while True:
            due = self._due_after(reload)
            reload = min(due, next((sync for sync in self._syncs if sync > reload), due))
            yield reload

    def _keep_time(self, time: int) -> None:
        for reload in self._reloads_to_come():
            if reload > time:
                break
            self._reloaded = reload
            self._reloads.add(reload)
            self._check_code(reload)
        while self._syncs and self._syncs[0] <= self._reloaded:
            self._syncs.popleft()
        while len(self._designs) > 1 and self._designs[1][0] < self._oldest_needed:
            self._designs.popleft()

    @property
    def _oldest_needed(self) -> int:
        return min(self._reloaded, self.position) - _FRAME_REGISTER

    def _check_code(self, time: int) -> None:
        while len(self._duties) > 1 and self._duties[1][1] <= time:
            self._duties.popleft()
        is_off = self._backlight_off.over(time, time + 1)
        due = {duty for start, _, duty in self._duties if start <= time}
        allowed = [0] if is_off else sorted(due)
        self.performs(
            "backlight_code", backlight_switching=is_off is None, decision_pending=len(allowed) > 1
        )
        if is_off is None:
            return
        code = self._pins.at("backlight_code", time)
        self.require(
            code in allowed, "backlight_code", " or ".join(map(str, allowed)), code, None, time
        )

    def _length(self, start: int) -> int:
        """Locked, the period that would leave less than a whole one takes all that is left."""
        left = self._due_after(self._reloaded, start) - start
        rule = self._design_at(start - _RULE_REGISTER)
        if rule.settings.backlight.pwm == "locked" and MIN_PWM_CLOCKS <= left < 2 * rule.pwm_period:
            return left
        return self._design_at(start - _PERIOD_REGISTER).pwm_period


def _in_words(runs: list[tuple[int, int]]) -> str:
    return ", ".join(f"{clocks} clocks {'high' if level else 'low'}" for level, clocks in runs[:6])
