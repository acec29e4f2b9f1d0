"""Turns a link's DE, syncs and pixels into frames, and checks them against the timing."""

from collections.abc import Callable
from typing import Any, NamedTuple

from cocotbext.tcon.base import now_ns
from cocotbext.tcon.measuring import TimingMeter
from cocotbext.tcon.syncs import Level, SyncChecker, SyncLocator
from cocotbext.tcon.timing import Raster, Timing


class Words(NamedTuple):
    """A frame before decoding: one bus value per active clock."""

    values: list[Any]
    start_ns: float
    end_ns: float


class Framer:
    """A frame is complete after its last line, and truncated if DE stays low too long earlier.

    pins: which of "de", "hs" and "vs" the link has.
    timing: None to measure it. Clocks are then stored until it is known, so no frame is lost.
    """

    def __init__(
        self,
        timing: Timing | None,
        links: int,
        pins: str,
        allow_idle: bool,
        on_frame: Callable[[Words], None],
        violation: Callable[[str], None],
    ) -> None:
        self.timing, self._links, self._pins, self._allow_idle = timing, links, pins, allow_idle
        self._on_frame, self._violation = on_frame, violation
        self._values: list[Any] = []
        self._lines = self._run = self._low = 0
        self._now: Callable[[], float] = now_ns
        self._start_ns = 0.0
        self._skipping = self._just_ended = self._has_begun = self._may_be_partial = False
        self._is_line_partial = False
        self._syncs: SyncChecker | None = None
        self._locator: SyncLocator | None = None
        self._meter, self._stored = TimingMeter(links), list[tuple[Any, ...]]()
        # Call this on each clock with DE, the pixels, HS and VS. None is X or Z.
        self.sample: Callable[[Level, Any, Level, Level], None] = self._measure
        if timing is not None:
            self._use(timing)

    @property
    def is_in_picture(self) -> bool:
        return bool(self._values)

    def drop(self, rule: str) -> None:
        """Report a violation, and skip the rest of the frame."""
        was_skipping = self._skipping
        self._skip()
        if not was_skipping:
            self._violation(rule)

    def interrupt(self) -> None:
        """Clocks were missed, so the syncs cannot be checked until the next frame."""
        if self._syncs:
            self._syncs.stop()

    def _skip(self) -> None:
        self._skipping, self._may_be_partial = True, False
        self._values, self._lines, self._run = [], 0, 0
        self.interrupt()

    def _use(self, timing: Timing) -> None:
        raster = Raster(timing, self._links)
        self.timing, self._height, self._active = timing, timing.height, raster.active
        self._h_blank = raster.h_total - raster.active
        blank_lines = min(2, timing.v_total - timing.height)
        self._gap = (blank_lines + 1) * raster.h_total - raster.active - raster.h_total // 2
        self.sample = self._take
        if "de" not in self._pins:
            self._locator, self.sample = SyncLocator(raster, self._violation), self._locate
        if "hs" in self._pins or "vs" in self._pins:
            self._syncs = SyncChecker(raster, self._pins, self._allow_idle, self._sync_violation)

    def _measure(self, de: Level, value: Any, hs: Level, vs: Level) -> None:
        self._stored.append((now_ns(), de, value, hs, vs))
        try:
            if timing := self._meter.sample(de, hs, vs):
                self._use(timing)
        except ValueError as error:
            self._violation(f"DE does not follow a timing: {error}")
            self._stored, self._meter = [], TimingMeter(self._links)
            return
        if timing:
            for name, axis in (("hs", timing.horizontal), ("vs", timing.vertical)):
                if name in self._pins and not axis[2]:
                    self._violation(f"{name.upper()} has no pulse in the blanking")
            for time, *levels in self._stored:
                self._now = time.__float__
                self._take(*levels)
            self._now, self._stored, self._meter = now_ns, [], TimingMeter(self._links)

    def _locate(self, _: Level, value: Any, hs: Level, vs: Level) -> None:
        assert self._locator
        self._take(self._locator.de(hs, vs), value, hs, vs)

    def _sync_violation(self, rule: str) -> None:
        if self._locator:  # the syncs placed the pixels, so those are wrong too
            self._locator.search()
            self._skip()
            self._skipping = self._just_ended = False
        self._violation(rule)

    def _take(self, de: Level, value: Any, hs: Level, vs: Level) -> None:
        if de and 0 < self._run < self._active and value is not None:
            self._values.append(value)
            self._run += 1
        elif de:
            self._start_line(value)
        elif de is None and self._has_begun:
            self.drop("DE is X or Z")
        else:
            self._blank()
        if self._syncs:
            self._syncs.sample(hs, vs)

    def _start_line(self, value: Any) -> None:
        """DE is high, and this is the first clock of a line or else an error."""
        if not self._has_begun:
            self._has_begun, self._may_be_partial = True, self._low <= self._h_blank
            self._is_line_partial = not self._low
        self._low = 0
        if self._skipping:
            return
        if self._just_ended:
            self.drop(f"the frame has more than the timing's {self._height} lines")
        elif value is None:
            place = self._run * self._links, self._lines
            self.drop(f"there is an X or Z in the clock of pixel {place}")
        elif self._run:
            self.drop(f"line {self._lines} is longer than the timing's {self._width} pixels")
        else:
            self._values.append(value)
            self._run = 1
            if not self._lines:
                self._start_ns = self._now()
            if self._syncs and self._lines:
                self._syncs.line_starts()
            elif self._syncs and not self._may_be_partial:
                self._syncs.frame_starts()

    def _blank(self) -> None:
        self._low += 1
        if self._run == self._active:
            self._run, self._lines = 0, self._lines + 1
            if self._lines == self._height:
                frame = Words(self._values, self._start_ns, self._now())
                self._values, self._lines, self._just_ended = [], 0, True
                self._may_be_partial = False
                self._on_frame(frame)
        elif self._run:
            if self._may_be_partial and self._is_line_partial and not self._lines:
                self._skip()
            else:
                got = self._run * self._links
                self.drop(f"line {self._lines} has {got} pixels, and the timing has {self._width}")
        elif self._low >= self._gap:
            if self._may_be_partial:
                self._skip()
            elif self._lines:
                self.drop(f"the frame has {self._lines} lines, and the timing has {self._height}")
            self._skipping = self._just_ended = False

    @property
    def _width(self) -> int:
        return self._active * self._links
