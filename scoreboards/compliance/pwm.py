"""Finds a PWM's period and alignment from its pin, and measures the duty under each frame."""

from collections import Counter

import numpy as np

from scoreboards.observed import Wave

FEWEST_CLOCKS = 255  # in a period, for 256 levels
_LATENCY = 4  # clocks from the latching of a duty to the pin


class Pwm:
    """`period` is in clocks, and None for a pin without pulses."""

    def __init__(self, wave: Wave) -> None:
        self._wave = wave
        self._high_before = np.append(0, (np.diff(wave.times) * wave.values[:-1]).cumsum())
        falls = wave.falls[wave.falls > wave.rises[0]] if len(wave.rises) else wave.rises
        rises = wave.rises[: len(falls)]
        intervals = Counter(np.append(np.diff(rises), np.diff(falls)).tolist())
        self.period: int | None = intervals.most_common(1)[0][0] if intervals else None
        self.alignment = ""
        if period := self.period:
            # A pulse that has merged with a period at 100% does not show where its period starts.
            rises, falls = rises[falls - rises < period], falls[falls - rises < period]
            choices = [("left", rises), ("right", falls - period)]
            # An odd number of low clocks may have its extra one on either side.
            choices += [("centre", (rises + falls - period + odd) // 2) for odd in (0, 1)]
            # Whichever point of a pulse keeps its spacing when the duty changes
            self.alignment, self._starts = max(
                choices, key=lambda choice: np.sum(np.diff(choice[1]) == period)
            )

    @property
    def error(self) -> float:
        """How far the measured duty, on a scale of 255, may lie from the design's own number."""
        if not self.period or self.period % 255 == 0:
            return 0.5
        # d/256 and (d + 1)/256 are within a code of d/255. Other periods also round to a clock.
        return 1 if self.period % 256 == 0 else 1 + 255 / self.period

    def is_dark_before(self, time: int) -> bool:
        return not self._duty(time - (self.period or 1), self.period or 1)

    def duties(self, start: int, end: int) -> tuple[list[float], bool]:
        """The duty of each period within a picture, and True.

        If no period fits in it, the two that meet after its start, the later first, and False.
        """
        if not (period := self.period):
            return [self._duty(start + _LATENCY, max(1, end - start - _LATENCY))], True
        start += _LATENCY
        later = self._starts[np.searchsorted(self._starts, start) :]
        if not len(later) or later[0] >= start + 2 * period:  # the pin is at 0% or 100%
            if end - start < 2 * period:
                return [255.0 * int(self._wave.at(start + period))], True
            first = start + period
        else:
            first = start + (int(later[0]) - start) % period
        if inside := range(first, end - period + 1, period):
            return [self._duty(time, period) for time in inside], True
        return [self._duty(first, period), self._duty(first - period, period)], False

    def _duty(self, start: int, clocks: int) -> float:
        wave, times = self._wave, np.array([start, start + clocks])
        step = np.maximum(np.searchsorted(wave.times, times, "right") - 1, 0)
        high = self._high_before[step] + (times - wave.times[step]) * wave.values[step]
        return 255 * int(high[1] - high[0]) / clocks
