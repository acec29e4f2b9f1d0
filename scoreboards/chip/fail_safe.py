"""Black frames come when the video is lost, on time and complete, and at no other time."""

from collections import deque
from typing import NamedTuple

import numpy as np

from scoreboards.base import Scoreboard
from scoreboards.chip.error_flags import ErrorFlags
from scoreboards.chip.panel_drive import PanelDrive
from scoreboards.chip.pictures import observed_pins, stacked
from scoreboards.chip.recording import INPUT_CLOCKS, Recording, Span, take_while
from scoreboards.chip.scans import Scan, Scans
from scoreboards.chip.video_loss import VideoLoss
from scoreboards.observed import ObservedFrame
from tcon_spec.design import DRAIN_CLOCKS, FRAME_GAP_LINES, Design
from tcon_spec.drive import LEAD_CLOCKS

_SLACK = INPUT_CLOCKS
_HOLD_OFF_FRAMES = 2


class _Due(NamedTuple):
    earliest: int
    latest: int


def black_scan(first: int, design: Design) -> Span:
    """The time in which a source's frame cannot be shown, from a line before the black one."""
    raster = design.raster
    return Span(first - raster.h_total, first + (raster.height + FRAME_GAP_LINES) * raster.h_total)


class FailSafe(Scoreboard):
    """Give it the source's frames and the commits up to some time, then check up to then."""

    name = "fail-safe"

    def __init__(
        self, recording: Recording, errors: ErrorFlags, scans: Scans, drive: PanelDrive
    ) -> None:
        super().__init__()
        self._recording, self._pins = recording, recording.pins
        self._errors, self._scans, self._drive = errors, scans, drive
        self._due = _Due(0, 0)  # when the next black frame may start, and by when it must
        self._unchecked: deque[Scan] = deque()

    def reset(self, released: int, build: Design) -> None:
        self._design, self._events = build, list[tuple[int, Design | None]]()
        self._uncertain_restart, self._has_had_picture = -1, False
        self._was_wanted_until = 0  # a black frame is decided on a line before it starts
        self._restart(released)
        self.loss = VideoLoss(self._errors, released, build)
        self._open: deque[Span] = deque(maxlen=4)  # the source's latest frames
        self._broken_at, self._shows_black = -1, False
        while self._unchecked:
            self._unchecked.pop()
            self._drive.performs("panel_drive", cut_short=True)
        if "power" in build.blocks:  # the clamps may hide the first few
            self._due = self._due._replace(latest=self._due.latest + build.raster.frame_clocks)

    def frame(self, span: Span, is_whole: bool, has_picture: bool, was_stored: bool) -> None:
        """One that the core took, from its sync until the core saw its end.

        With no picture output meanwhile, a stored frame restarts the timer only if video is lost,
        or if there has been no picture since reset.
        """
        self._open.append(span)
        self._broken_at = -1 if is_whole else span.end
        self._has_had_picture |= has_picture
        may_wait = not self._has_had_picture or self.loss.at(span.end)
        feeds = is_whole and (has_picture or (was_stored and may_wait))
        if feeds is not False:
            scans = self._black_scans(span.end - _SLACK, span.end + _SLACK)
            self._events.append((max([span.end, *(scan.end for scan in scans)]), None))
            if feeds is None:
                self._uncertain_restart = self._events[-1][0]
            is_off = "power" in self._design.blocks and not self._pins.at(
                "backlight_enable", span.end
            )
            self.loss.feed(span.end, self._events[-1][0], keeps_phase=is_off, is_sure=bool(feeds))

    def commit(self, time: int, design: Design) -> None:
        self._events.append((time, design))
        self.loss.commit(time, design)

    def may_hide(self, sync: int, design: Design) -> bool:
        """Whether the frame of this sync may be kept from the panel."""
        raster = design.raster
        if self._black_scans(sync, sync + (FRAME_GAP_LINES + 1) * raster.h_total + DRAIN_CLOCKS):
            return True
        hold_off_ends = self._broken_at + _HOLD_OFF_FRAMES * raster.frame_clocks + _SLACK
        is_held_off = self._broken_at >= 0 and sync < hold_off_ends
        return self._shows_black and is_held_off and design.settings.video.fail_safe

    def takes_over(self, start: int, end: int) -> bool:
        """Whether a black frame may have cut a picture in this span."""
        return bool(self._black_scans(start, end))

    def next_black(self, start: int, end: int) -> int:
        """When the pins begin to serve a black frame; `end` if not in this span."""
        line = self._scans.design_at(start).raster.h_total
        firsts = (scan.start + line for scan in self._black_scans(start, end))
        return min([end, *(first - LEAD_CLOCKS - 1 for first in firsts if first > start)])

    def check(self, until: int) -> None:
        self._scans.follow(until)
        due = sorted((event for event in self._events if event[0] < until), key=lambda e: e[0])
        self._events = [event for event in self._events if event[0] >= until]
        scans, self._scans.fresh = deque(self._scans.fresh), []
        for time, design in [*due, (until, self._design)]:
            for scan in take_while(scans, lambda scan, time=time: scan.first < time):  # type: ignore[misc]
                self._take_scan(scan)
            self._require_none_missed(time)
            if design is None:
                self._restart(time)
                if time == self._uncertain_restart:
                    self._due = self._due._replace(earliest=0)
            elif time < until:
                self._take_commit(time, design)
        for scan in take_while(self._unchecked, lambda scan: self._is_over(scan, until)):
            self._check_black(scan)
        self._scans.forget(min([until, *(scan.first for scan in self._unchecked)]))

    def _restart(self, time: int) -> None:
        design = self._design
        due = time + design.settings.video.lost_after * design.raster.frame_clocks
        self._due = _Due(due - _SLACK, due + _SLACK)

    def _take_commit(self, time: int, design: Design) -> None:
        before, self._design = self._design, design
        if _watch_of(before) != _watch_of(design):  # the count goes on, in other units
            self._restart(time + 2 * design.raster.h_total)
            self._due = self._due._replace(earliest=0)
            self._was_wanted_until = time + before.raster.h_total + _SLACK

    def _take_scan(self, scan: Scan) -> None:
        if scan.is_black:
            first, design = scan.first, scan.design
            self._require_none_missed(first)
            is_on = design.settings.video.fail_safe or first < self._was_wanted_until
            when = f"none before clock {self._due.earliest}" if is_on else "none"
            if self.performs("black_frame_start", commit=is_on and not self._due.earliest):
                in_time = is_on and first >= self._due.earliest
                self.require(in_time, "a black frame", when, "one", scan.number, first)
            following = first + design.raster.frame_clocks
            is_settled = self._was_wanted_until <= first - design.raster.h_total
            self._due = _Due(following, following) if is_settled else self._due
            if not self._shows_black:
                self._errors.must("lost", first - _SLACK, first)
            self._unchecked.append(scan)
        self._shows_black = scan.is_black

    def _require_none_missed(self, time: int) -> None:
        raster = self._design.raster
        while self._design.settings.video.fail_safe and time > self._due.latest:
            earliest, latest = self._due
            decided = Span(earliest - raster.h_total - _SLACK, latest - raster.h_total + _SLACK)
            # Each input frame puts a black frame off only once.
            in_progress = [
                f for f in self._open if f.start < decided.end and f.end > decided.start
            ][:1]
            for frame in in_progress:
                self._open.remove(frame)
            is_clamped = self._pins.was("panel_power", 0, decided.start, latest)
            if self.performs("black_frame_start", input_frame=in_progress, power_off=is_clamped):
                self.require(False, "a black frame", "one", "none", clock=latest)
            self._due = _Due(
                earliest and earliest + raster.frame_clocks, latest + raster.frame_clocks
            )

    def _black_scans(self, start: int, end: int) -> list[Span]:
        """Those that touch the span."""
        design = self._scans.design_at(start)
        before, after = black_scan(0, design)
        since, until = start - after - _SLACK, min(end - before + _SLACK, self._pins.end)
        if not self._pins.was("out_black", 1, since, until):
            return []
        firsts = self._pins.wave("out_first", since, until).rises.tolist()
        return [black_scan(first, design) for first in firsts if self._pins.at("out_black", first)]

    def _is_over(self, scan: Scan, until: int) -> bool:
        is_last = not self._scans.fresh and self._scans.follow(until) == scan
        is_steady = self._scans.is_steady(scan.first, until)
        return not is_last or (is_steady and black_scan(scan.first, scan.design).end <= until)

    def _check_black(self, scan: Scan) -> None:
        design, span = scan.design, black_scan(scan.first, scan.design)
        raster, black = design.raster, self._recording.black
        take_while(black, lambda line: line.start < scan.first)
        if not self._scans.is_steady(*span):
            self._drive.performs("panel_drive", commit=True)
            return
        lines = take_while(black, lambda line: line.start < span.end)
        starts = scan.first + raster.h_total * np.arange(raster.height)
        wanted = [(start, start + raster.active) for start in starts.tolist()]
        seen = [(line.start, line.end) for line in lines]
        if self.compare("the lines of a black frame", wanted, seen, scan.number, scan.first):
            pixels = stacked(lines, raster.width)
            self.compare_pixels("a black frame", np.zeros_like(pixels), pixels, scan.number)
            pins = observed_pins(self._pins, scan.first, span.end - _SLACK // 8)
            frame = ObservedFrame(scan.number, scan.first, starts, pixels, pins)
            self._drive.check(design, frame, scan.number, scan.is_odd)


def _watch_of(design: Design) -> tuple[object, ...]:
    return design.raster, design.settings.video.fail_safe, design.settings.video.lost_after
