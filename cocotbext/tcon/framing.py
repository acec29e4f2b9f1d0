"""Detects frames from DE alone, and checks their size."""

from collections.abc import Callable
from typing import NamedTuple

from cocotbext.tcon.base import now_ns
from cocotbext.tcon.timing import Raster


class Words(NamedTuple):
    """A frame before decoding: one bus value per active clock."""

    values: list[int]
    start_ns: float
    end_ns: float


class Framer:
    """A frame is complete after its last line, and truncated if DE stays low too long earlier."""

    def __init__(self, raster: Raster, violation: Callable[[str], None]) -> None:
        self._raster, self._violation = raster, violation
        self._height = raster.timing.height
        blank_lines = min(2, raster.timing.v_total - self._height)
        self._gap = (blank_lines + 1) * raster.h_total - raster.active - raster.h_total // 2
        self._values: list[int] = []
        self._lines = self._run = self._low = 0
        self._start_ns = 0.0
        self._skipping = self._just_ended = False
        self.has_begun = False

    @property
    def is_in_picture(self) -> bool:
        return bool(self._values)

    def active(self, value: int | None) -> None:
        """A clock with DE high. None means that the pixels contain X or Z."""
        self._low, self.has_begun = 0, True
        if self._skipping:
            return
        if self._just_ended:
            self.drop(f"the frame has more than the timing's {self._height} lines")
        elif value is None:
            place = self._run * self._raster.links, self._lines
            self.drop(f"there is an X or Z in the clock of pixel {place}")
        elif self._run == self._raster.active:
            self.drop(f"line {self._lines} is longer than the timing's {self._width} pixels")
        else:
            if not self._values:
                self._start_ns = now_ns()
            self._values.append(value)
            self._run += 1

    def blank(self) -> Words | None:
        """A clock with DE low. Returns the frame that it completes, if any."""
        self._low += 1
        if self._run == self._raster.active:
            self._run, self._lines = 0, self._lines + 1
            if self._lines == self._height:
                frame = Words(self._values, self._start_ns, now_ns())
                self._values, self._lines, self._just_ended = [], 0, True
                return frame
        elif self._run:
            got = self._run * self._raster.links
            self.drop(f"line {self._lines} has {got} pixels, and the timing has {self._width}")
        elif self._low >= self._gap:
            if self._lines:
                self.drop(f"the frame has {self._lines} lines, and the timing has {self._height}")
            self._skipping = self._just_ended = False
        return None

    def drop(self, rule: str) -> None:
        """Report a violation, and skip the rest of the frame."""
        was_skipping, self._skipping = self._skipping, True
        self._values, self._lines, self._run = [], 0, 0
        if not was_skipping:
            self._violation(rule)

    @property
    def _width(self) -> int:
        return self._raster.active * self._raster.links
