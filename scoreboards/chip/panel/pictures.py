"""The latest picture that left the pins, for a test to compare with one of its own."""

import numpy as np

from scoreboards.chip.panel.pin_checker import PinChecker
from scoreboards.chip.recording import Recording
from scoreboards.observed import Pixels


class LatestPicture(PinChecker):
    name = "picture returns"

    def __init__(self, start: int) -> None:
        super().__init__(start)
        self.first, self.duty = -1, 0  # its first clock, and `backlight_code` then
        self._rows: list[Pixels] = []

    def check(self, recording: Recording) -> None:
        pins = recording.pins
        for line in recording.shown:
            if pins.at("out_first", line.start):
                self.first, self._rows = line.start, []
                self.duty = pins.at("backlight_code", line.start)
            self._rows.append(line.pixels.copy())
        self.position = pins.end

    def is_like(self, pixels: Pixels, duty: int, since: int) -> bool:
        has_shape = [len(row) for row in self._rows] == [pixels.shape[1]] * len(pixels)
        is_new = self.first >= since and self.duty == duty
        return is_new and has_shape and np.array_equal(np.stack(self._rows), pixels)

    def require_dark(self, since: int, what: str) -> None:
        """Any picture that began after `since` is nearer to black than to white."""
        if self.first >= since:
            level = round(max(row.mean() for row in self._rows))
            self.require(level < 128, what, "gone", f"grey level {level}", clock=self.first)

    def judge(self, pixels: Pixels, duty: int, since: int, when: str) -> None:
        has_rows = self.first >= since and len({len(row) for row in self._rows}) == 1
        if self.require(has_rows, "a picture", when, "none", clock=since):
            self.compare("its duty", duty, self.duty, clock=self.first)
            self.compare_pixels("the picture", pixels, np.stack(self._rows), 0)
