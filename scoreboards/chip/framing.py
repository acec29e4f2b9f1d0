"""Groups the lines that were sent into frames, as docs/frames.md says the core does."""

from dataclasses import dataclass
from itertools import dropwhile, pairwise

import numpy as np

from scoreboards.base import Scoreboard
from scoreboards.chip.error_flags import ErrorFlags
from scoreboards.chip.gamma_bus import bus_was_used
from scoreboards.chip.recording import (
    INPUT_CLOCKS,
    RELOCK_CLOCKS,
    Recording,
    Span,
    take_while,
)
from scoreboards.observed import Line
from tcon_spec.design import FRAME_GAP_LINES, Design
from tcon_spec.zones.timing import row_clocks

_PATTERN_CLOCKS = 8  # from a test pattern's first DE to `frame_sync`


@dataclass(frozen=True)
class InputFrame:
    """The lines of one frame that the core took."""

    lines: list[Line]
    lost: Span | None  # the first loss of lock that touched it
    overflowed: bool  # it had more lines than the core can count, and was ended there
    lock_returned: bool = False  # the core received only the lines after a loss of lock

    @property
    def end(self) -> int:
        return self.lines[-1].end

    @property
    def locked_lines(self) -> list[Line]:
        """Those that certainly reached the core as they were sent."""
        if self.lost is None:
            return self.lines
        return [line for line in self.lines if line.end < self.lost.start - 2]

    def earliest_work(self, design: Design) -> int:
        if self.overflowed:
            return self.lines[-1].start
        sure = self.locked_lines
        return (sure[-1].end if sure else self.lines[0].start) + gap_clocks(design)

    def first_rushed(self, design: Design) -> int | None:
        """The first row that came before the zones could compute its backlight."""
        if not design.settings.dims_zones:
            return None
        least, lines = row_clocks(design.settings.zones), self.lines[: design.raster.height]
        pairs = enumerate(pairwise(line.start for line in lines), 1)
        return next((row for row, (before, start) in pairs if start - before < least), None)

    def is_regular(self, design: Design) -> bool:
        spacings = {after.start - before.start for before, after in pairwise(self.lines)}
        return len(self.locked_lines) == len(self.lines) and spacings <= {design.raster.h_total}


def gap_clocks(design: Design) -> int:
    return FRAME_GAP_LINES * design.raster.h_total


class Framing(Scoreboard):
    """Every frame is taken, unless the core had a reason to drop it; and each fault is flagged."""

    name = "framing"

    def __init__(self, build: Design, recording: Recording, errors: ErrorFlags) -> None:
        super().__init__()
        self._recording, self._errors = recording, errors
        self._most_lines = (1 << build.raster.v_total.bit_length()) - 1
        self._losses_noted = 0
        self._delay = 0  # from a frame's first pixel to its `frame_sync`, as last seen
        self._has_started = False  # lines that straddle a reset leave the core idle
        self.last_end = self._released = 0
        self.dropped = 0  # frames that the core did not take
        self.last_de = 0  # the core is sure to have seen DE as late as this
        self.busy_until = 0  # a frame that starts before this may be dropped
        self.waits_until = 0  # or before this, if the sequencer was waiting for the gamma bus
        self.idle_at = 0  # the core is not idle before this

    def reset(self, released: int, boot_clocks: int) -> None:
        self._released, self.busy_until = released, released + boot_clocks
        self.idle_at = self.waits_until = 0
        self._has_started = False

    def may_work(self, until: int, window: int = 0) -> None:
        """A sequencer pass ends by then, or up to `window` later if it waits for the gamma bus."""
        self.busy_until = max(self.busy_until, until)
        self.waits_until = max(self.waits_until, until + window)

    def find(self, sync: int, design: Design, next_sync: int | None) -> InputFrame | None:
        """The frame that this `frame_sync` took, as far as it is known yet."""
        raster, gap = design.raster, gap_clocks(design)
        if design.settings.video.test_pattern != "off":
            starts = sync - _PATTERN_CLOCKS + raster.h_total * np.arange(raster.height)
            black = np.zeros((raster.width, 3), np.uint8)
            return InputFrame(
                [Line(t, t + raster.active, black) for t in starts.tolist()], None, False
            )
        lines: list[Line] = []
        for line in dropwhile(lambda line: line.end <= sync - INPUT_CLOCKS, self._recording.sent):
            if line.start > (lines[-1].end + gap if lines else sync):
                break
            if lines and next_sync is not None and line.end > next_sync - INPUT_CLOCKS:
                break
            lines.append(line)
            if len(lines) == self._most_lines:
                break
        if not lines:
            return None
        overflowed = len(lines) == self._most_lines
        losses = self._losses(lines[0].start, lines[-1].end + gap * (not overflowed))
        last = lines[-raster.height :]
        # Lock came back between two lines, with just a frame's worth of them to come.
        is_complete = len(last) == raster.height and sync - last[0].start == self._delay
        if losses and is_complete and losses[-1].end < last[0].start and not overflowed:
            return InputFrame(last, None, False, lock_returned=True)
        return InputFrame(lines, losses[0] if losses else None, overflowed)

    def take(self, incoming: InputFrame, design: Design, sync: int, end: int) -> None:
        """Note the errors that this frame must raise, and use up its lines as far as `end`."""
        raster, errors, gap = design.raster, self._errors, gap_clocks(design)
        if design.settings.video.test_pattern != "off":
            return
        take_while(self._recording.sent, lambda line: line.end <= min(incoming.end, end))
        self.last_end, self._has_started = min(incoming.end, end), True
        ends = [line.end for line in incoming.lines if not self._losses(line.start, line.end)]
        self.last_de = min(max(ends, default=sync - INPUT_CLOCKS), end)
        for line in incoming.locked_lines[: -1 if incoming.overflowed else None]:
            if line.end - line.start != raster.active:
                errors.must("line", line.end, line.end + INPUT_CLOCKS)
        ended = incoming.earliest_work(design), incoming.end + gap + INPUT_CLOCKS
        self.performs("framing", lost_lock=incoming.lost, lock_returned=incoming.lock_returned)
        if incoming.lost is not None:
            for error in ("line", "height", "late"):
                errors.may(error, min(incoming.lost.start, incoming.end), ended[1], "lost_lock")
            return
        self._delay = delay = sync - incoming.lines[0].start
        wanted = f"within {INPUT_CLOCKS} clocks"
        self.require(0 < delay <= INPUT_CLOCKS, "frame_sync", wanted, f"after {delay}", clock=sync)
        if len(incoming.lines) != raster.height:
            errors.must("height", *ended)

    def drop(self, until: int, design: Design, ignored: bool, may_run_idle: bool) -> None:
        """Judge the lines that no frame took.

        ignored: the core is in reset, or may be showing a pattern.
        may_run_idle: the sequencer may run at any time while the core is idle.
        """
        gap = gap_clocks(design)
        for line in take_while(self._recording.sent, lambda line: line.end <= until):
            pause, self.last_end = line.start - self.last_end, line.end
            flagged = line.start, line.end + INPUT_CLOCKS
            since_reset = line.start - self._released
            unsure = ignored or since_reset < gap + 2 * RELOCK_CLOCKS
            if may_run_idle and self._may_be_idle(line.start, design):
                self.may_work(line.start + design.work_clocks, design.gamma_window)
            is_locked = not self._losses(line.start, line.end)
            if is_locked:
                self.last_de = line.end
            self.dropped += pause > gap
            if pause > gap and self.performs(
                "framing",
                reset_or_pattern=unsure,
                lost_lock=not is_locked,
                core_busy=self._may_be_busy(line.start, design),
            ):
                self.require(False, "a frame", "frame_sync", "none", clock=line.start)
            if pause > gap and not unsure and is_locked:
                self._has_started = True
                self._errors.must("late", *flagged)
            elif unsure or self._losses(line.start - 2 * gap, line.end):
                self._errors.may("late", *flagged, "reset" if unsure else "lost_lock")

    def note_losses(self, until: int, ignored: bool) -> None:
        losses = self._recording.lock_losses
        for index in range(self._losses_noted, len(losses)):
            loss = losses[index]
            if loss.start >= until:
                break
            self._losses_noted += 1
            regained = [self._released + RELOCK_CLOCKS, *(losses[n].end for n in range(index))]
            if loss.start > max(regained) + RELOCK_CLOCKS and not ignored:
                self._errors.must("lock", loss.start, loss.start + INPUT_CLOCKS)
            else:
                self._errors.may("lock", loss.start, loss.end + INPUT_CLOCKS, "reset")

    def forget(self, before: int) -> None:
        losses = self._recording.lock_losses
        self._losses_noted -= len(take_while(losses, lambda loss: loss.end < before))

    def is_early(self, incoming: InputFrame, design: Design, may_run_idle: bool) -> bool:
        """Whether the core would have had a reason to drop this frame, which it took."""
        start = incoming.lines[0].start
        return self._may_be_busy(start, design) or (
            may_run_idle and self._may_be_idle(start, design)
        )

    def _may_be_idle(self, time: int, design: Design) -> bool:
        silent = time - self.last_de > design.raster.frame_clocks - gap_clocks(design)
        return silent or not self._has_started

    def _may_be_busy(self, time: int, design: Design) -> bool:
        if time < self.busy_until:
            return True
        since = time - design.work_clocks
        return time < self.waits_until and bus_was_used(self._recording.pins, since, time)

    def _losses(self, start: int, end: int) -> list[Span]:
        losses = self._recording.lock_losses
        return [loss for loss in losses if loss.start < end and loss.end + RELOCK_CLOCKS > start]
