"""Checks one interval out of reset: at most one frame, the work after it, and any rest."""

from dataclasses import replace

from scoreboards.chip.algorithms import ShownFrame
from scoreboards.chip.arrivals import Arrival, gap_clocks
from scoreboards.chip.gamma_bus import bus_was_used
from scoreboards.chip.recording import INPUT_CLOCKS, RESET_CLOCKS, Span, take_while
from scoreboards.chip.registers import Commit
from scoreboards.chip.scoreboard_set import ScoreboardSet
from scoreboards.chip.unmarked_run import UnmarkedRun
from scoreboards.observed import Latch
from tcon_spec.design import DRAIN_CLOCKS, Design


class FrameInterval:
    """cut: a reset ends it."""

    def __init__(self, checks: ScoreboardSet, span: Span, cut: bool) -> None:
        self._checks, self._span, self._cut = checks, span, cut
        self._core, self._pins, recording = checks.core, checks.pins, checks.recording
        self._accesses = take_while(recording.accesses, lambda access: access.end < span.end)
        # Each of these is taken off its list once a run of the steps accounts for it.
        self._commits = checks.registers.follow(self._accesses, *span)
        self._latches = take_while(recording.latches, lambda latch: latch.time < span.end)

    def check(self, arrival: Arrival | None) -> None:
        checks, core, span = self._checks, self._core, self._span
        for latch in self._latches:
            checks.announce("latch", latch)
        core.watch_bus(*span)
        checks.darkness.follow([*self._accesses, *checks.recording.accesses])
        is_quiet = arrival is None and not self._commits
        restless = core.may_run_stopped or self._pins.was("commit_pending", 1, *span)
        ignored = _shows_pattern(core.model.design)
        starved = self._watch_memory()

        frame = None
        if arrival is not None:
            checks.arrivals.drop(span.start - INPUT_CLOCKS, core.model.design, ignored, restless)
            checks.count_frame()
            is_inferred = UnmarkedRun(checks).settle(arrival, span)
            settled = max(self._commits[0].time, span.start + 1) if self._commits else span.end
            unready = self._outruns_buffer(arrival)
            frame = checks.frames.see(core, arrival, span, settled, self._cut, starved, unready)
            leds_known = checks.leds.check_frame(span.start, frame.index)
            frame = replace(frame, leds=checks.leds.latched, leds_known=leds_known)
            frame = replace(frame, whole=self._end_frame(frame, arrival, is_inferred))
        for line in take_while(checks.recording.shown, lambda line: line.end < span.end):
            if line.start > checks.released:
                checks.frames.syncs.require(False, "out_de with no frame", 0, 1, clock=line.start)
        self._work_stopped()
        core.stored.follow(span, [*self._accesses, *checks.recording.accesses])

        design = core.model.design
        ignored |= _shows_pattern(design)
        checks.arrivals.note_losses(span.end, ignored)
        restless |= core.may_run_stopped
        checks.arrivals.drop(span.end - INPUT_CLOCKS, design, ignored, restless)
        if is_quiet and span.start > checks.arrivals.busy_until:
            checks.frames.syncs.check_running(design.raster, *span)
        checks.frames.syncs.check(span.end)
        checks.frames.fail_safe.check(span.end)
        periods = checks.pwm.check(span.end)
        if frame is not None:
            duty = next((period.duty for period in periods if period.start >= span.start), None)
            # The first period that was lit may have come after the next decision.
            was_off = checks.darkness.over(*span) is not False
            if checks.pwm.performs(
                "frame_duty", backlight_off=was_off, no_whole_period=duty is None
            ):
                frame = replace(frame, duty=duty)
            self._deliver(frame)
        checks.check_buses(span)
        self._check_accesses()
        for scoreboard in (checks.arrivals, checks.readings, checks.bus):
            scoreboard.forget(span.end - 2 * design.raster.frame_clocks)

    def _end_frame(self, frame: ShownFrame, arrival: Arrival, is_inferred: bool) -> bool:
        """The steps after a frame. Returns whether it gave a decision."""
        checks, core, span, design = self._checks, self._core, self._span, frame.design
        checks.pwm.frame(span.start)
        checks.readings.settle(span.start)
        checks.arrivals.take(arrival, design, span.start, span.end - INPUT_CLOCKS * self._cut)

        begins = arrival.earliest_work(design)
        commit = self._take_commit(arrival, design, frame.index)
        after = commit.design if commit else design
        blanking = max(after.raster.blanking_clocks, gap_clocks(design) + DRAIN_CLOCKS)
        work = Span(begins, arrival.end + blanking + INPUT_CLOCKS)
        may_write = core.may_write or bool(self._latches)
        latch = self._take_latch(frame, work)
        whole = frame.whole and not core.stored.was_lost(arrival, design, span, self._accesses)
        first_step = Span(begins, arrival.end + gap_clocks(design) + INPUT_CLOCKS)
        core.work(work, commit, latch, not whole, cut=self._cut, begins=first_step)
        core.performs(
            "decision",
            overrun=frame.whole and not whole,
            idle_pass=is_inferred,
            solver_deadline=core.solving.was_close,
        )
        if whole:
            core.stored.keep(core.model.latest.stored, arrival, design, span.start)

        delay = span.start - arrival.lines[0].start
        seen = Span(span.start, arrival.end + gap_clocks(design) + min(delay, INPUT_CLOCKS))
        checks.frames.fail_safe.frame(seen, frame.whole, frame.expected.pixels is not None)
        if len(frame.pixels) and not frame.was_covered:
            checks.readings.picture_left(frame.pixels)
        elif frame.was_covered:  # the CRC is of the picture, whether or not the panel got it
            checks.readings.picture_left(frame.expected.pixels if whole else None)
        last, sure = arrival.lines[-1], arrival.lost is None
        active = last.end - last.start if sure and not arrival.overflowed else None
        checks.readings.frame_came(active, len(arrival.lines) if sure else None)
        may_wait = may_write or core.may_write or self._bus_is_busy(begins, design)
        window = after.gamma_window if may_wait else 0
        busy = max(design.work_clocks, after.work_clocks + window)
        checks.arrivals.busy_until = arrival.end + max(design.work_clocks, after.work_clocks)
        checks.arrivals.waits_until = arrival.end + busy
        self._note_work(Span(begins, arrival.end + busy + INPUT_CLOCKS), commit)
        heard = arrival.end if sure else checks.arrivals.heard
        stops = heard + after.raster.frame_clocks - gap_clocks(design)
        is_exact = not arrival.overflowed and after.raster == design.raster
        checks.arrivals.stops_at = stops if is_exact else 0
        return whole

    def _take_commit(self, arrival: Arrival, design: Design, index: int) -> Commit | None:
        begins = arrival.earliest_work(design)
        latest = arrival.end + gap_clocks(design) + INPUT_CLOCKS + DRAIN_CLOCKS
        commit = self._commits.pop(0) if self._commits and self._commits[0].time < latest else None
        if commit:
            in_time = commit.time >= begins
            self._core.require(in_time, "a commit", "in blanking", "sooner", index, commit.time)
        elif latest < self._span.end and self._pins.at("commit_pending", begins):
            self._core.require(False, "a pending commit", "taken", "left", index, begins)
        return commit

    def _take_latch(self, frame: ShownFrame, work: Span) -> Latch | None:
        latches = [latch for latch in self._latches if latch.time < work.end]
        del self._latches[: len(latches)]
        ends = frame.observed.line_starts[-1:] + frame.design.raster.active
        blanking = max([work.start, *ends.tolist()])
        for latch in latches:
            if self._core.performs("update_time", bus_fault=self._core.jammed):
                in_time, what = latch.time >= blanking, "an update of the references"
                self._core.require(
                    in_time, what, "in blanking", "in active video", frame.index, latch.time
                )
        return next((latch for latch in reversed(latches) if latch.complete), None)

    def _work_stopped(self) -> None:
        core, arrivals = self._core, self._checks.arrivals
        events: list[Commit | Latch] = [*self._commits]
        events += [latch for latch in self._latches if latch.complete]
        events.sort(key=lambda event: event.time)
        quiet = Span(self._span.start, events[0].time if events else self._span.end)
        UnmarkedRun(self._checks).watch(quiet)
        for event in events:
            is_overdue = isinstance(event, Commit) and event.was_overdue
            if core.performs("update_time", overdue_commit=is_overdue, bus_fault=core.jammed):
                what = "a commit" if isinstance(event, Commit) else "an update of the references"
                in_time, when = event.time >= arrivals.stops_at, "at the frame's end, or once idle"
                core.require(in_time, what, when, "between those", clock=event.time)
            if is_overdue:
                arrivals.stops_at = event.time
            may_wait = core.may_write or self._bus_is_busy(event.time, core.model.design)
            core.work_stopped(event)
            design = core.model.design
            may_wait |= core.may_write and not design.gamma_is_slow
            # An update is the end of the wait for the bus, and a commit comes before it.
            window = design.gamma_window if may_wait and isinstance(event, Commit) else 0
            end = event.time + design.work_clocks
            self._note_work(Span(event.time - DRAIN_CLOCKS, end + window), event)
            arrivals.may_work(end, window)

    def _bus_is_busy(self, time: int, design: Design) -> bool:
        """A slow store runs to its end, and holds the window open, even if it is needed no more."""
        return bus_was_used(self._pins, time - 2 * sum(design.i2c_phases), time)

    def _note_work(self, span: Span, event: Commit | Latch | None) -> None:
        checks, model = self._checks, self._core.model
        checks.pwm.change(*span, model.pin_duty)
        checks.readings.change(*span, model)
        checks.leds.change(span, model)
        if isinstance(event, Commit):
            checks.pwm.commit(event.time, event.design)
            checks.frames.commit(event.time, event.design)

    def _deliver(self, frame: ShownFrame) -> None:
        sync = frame.observed.sync
        is_off = self._checks.darkness.over(sync, sync + 1)
        if is_off or (is_off is None and frame.code == 0):
            frame = replace(frame, expected=replace(frame.expected, pin_duty=0), duty=None)
        self._checks.algorithms.check(frame, is_lit=is_off is False)
        for listener in self._checks.on_frame:
            listener(frame)

    def _watch_memory(self) -> bool:
        """Whether the memory was slow or in reset lately, which excuses the frame buffer."""
        checks, span, design = self._checks, self._span, self._core.model.design
        trouble = checks.recording.memory_trouble
        trouble[:] = [
            spell for spell in trouble if spell[1] > span.start - design.raster.frame_clocks
        ]
        if "frame_buffer" not in checks.build.blocks:
            return False
        if self._pins.was("memory_fault", 1, span.start - 1, span.end + INPUT_CLOCKS):
            checks.errors.may("memory", span.start, span.end + 4 * INPUT_CLOCKS, "memory_fault")
        troubled = any(start < span.end for start, _ in trouble)
        for error in ("underrun", "overrun") if troubled else ():
            checks.errors.may(error, *span, "memory_fault")
        return troubled and design.settings.frame_buffer.enabled

    def _outruns_buffer(self, arrival: Arrival) -> bool:
        """The buffer starts to fetch as the steps end, so a frame just then finds it not ready."""
        checks, start, design = self._checks, self._span.start, self._core.model.design
        if not design.settings.frame_buffer.enabled or _shows_pattern(design):
            return False
        is_early = checks.arrivals.is_early(arrival, design, self._core.may_run_stopped)
        for error in ("underrun", "overrun") if is_early else ():
            checks.errors.may(error, start - INPUT_CLOCKS, start + INPUT_CLOCKS, "early_frame")
        return is_early

    def _check_accesses(self) -> None:
        checks = self._checks
        for access in self._accesses:
            checks.announce("access", access)
            if access.start > checks.released + RESET_CLOCKS:  # `registers` counts the others
                checks.readings.check(access)
                for error in checks.errors.check(access):
                    checks.announce("error", error)


def _shows_pattern(design: Design) -> bool:
    return design.settings.video.test_pattern != "off"
