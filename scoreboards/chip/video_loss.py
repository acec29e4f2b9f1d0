"""Predicts `status.lost`, whether or not black frames show it at the pins."""

from scoreboards.chip.error_flags import ErrorFlags
from scoreboards.chip.recording import INPUT_CLOCKS, Span
from tcon_spec.design import Design

_SLACK = 2 * INPUT_CLOCKS


class VideoLoss:
    """Give it the frames and the commits in order of time."""

    def __init__(self, errors: ErrorFlags, released: int, build: Design) -> None:
        self._errors, self._design = errors, build
        self._due, self._had_grace = Span(0, 0), False
        self._restart(released)

    def at(self, time: int) -> bool | None:
        """Whether the video is lost, at a time after the last frame. None near the timeout."""
        return None if self._due.start <= time <= self._due.end else time > self._due.end

    def frame(self, span: Span) -> None:
        """A frame that is in progress at the timeout may get one more frame time."""
        if span.start <= self._due.end and span.end >= self._due.start and not self._had_grace:
            self._had_grace = True
            self._due = self._due._replace(end=self._due.end + self._design.raster.frame_clocks)

    def feed(self, time: int, restarts_at: int, keeps_phase: bool, is_sure: bool) -> None:
        """A complete frame ended.

        keeps_phase: the panel is off, so the frame time that is running counts as a whole one.
        is_sure: if not, the frame came near the timeout, and the earlier count may have gone on.
        """
        if was_lost := self.at(time):
            self._errors.must("video_back", time - _SLACK, time + _SLACK)
        elif was_lost is None:
            self._errors.may("video_back", time - _SLACK, time + _SLACK, "video_timeout")
        self._restart(restarts_at)
        if not is_sure:
            self._due = self._due._replace(start=time)
        elif keeps_phase:
            self._due = self._due._replace(start=self._due.start - self._design.raster.frame_clocks)

    def commit(self, time: int, design: Design) -> None:
        """The count goes on, in other units or to another limit."""
        before, self._design = self._design, design
        has_same_units = before.raster == design.raster
        has_same_limit = before.settings.video.lost_after == design.settings.video.lost_after
        if not (self.at(time) or (has_same_units and has_same_limit)):
            earliest = self._timeout(self._fed_at) - _SLACK if has_same_units else time
            latest = self._timeout(max(time, self._fed_at)) + 2 * design.raster.frame_clocks
            self._due = Span(min(self._due.start, earliest), latest)

    def _restart(self, time: int) -> None:
        self._fed_at, self._had_grace = time, False
        self._due = Span(self._timeout(time) - _SLACK, self._timeout(time) + _SLACK)

    def _timeout(self, start: int) -> int:
        """A line before the first black frame is due."""
        raster = self._design.raster
        return start + self._design.settings.video.lost_after * raster.frame_clocks - raster.h_total
