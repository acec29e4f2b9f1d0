"""Checks one interval out of reset: at most one frame, its blanking, and any idle time."""

from dataclasses import replace

from models.brightness import code_of
from scoreboards.chip.algorithms import ShownFrame
from scoreboards.chip.frames import code_time
from scoreboards.chip.framing import InputFrame, gap_clocks
from scoreboards.chip.gamma_bus import bus_was_used
from scoreboards.chip.idle_pass import IdlePass
from scoreboards.chip.pwm import Period
from scoreboards.chip.recording import INPUT_CLOCKS, RESET_CLOCKS, Span, take_while
from scoreboards.chip.registers import Commit
from scoreboards.chip.scoreboard_set import ScoreboardSet
from scoreboards.observed import Latch
from tcon_spec.design import DRAIN_CLOCKS, Design


class FrameInterval:
    """cut: a reset ends it."""

    def __init__(self, checks: ScoreboardSet, span: Span, cut: bool) -> None:
        self._checks, self._span, self._cut = checks, span, cut
        self._core, self._pins, recording = checks.core, checks.pins, checks.recording
        self._accesses = take_while(recording.accesses, lambda access: access.end < span.end)
        # Each of these is taken off its list once a sequencer pass accounts for it.
        self._commits = checks.registers.follow(self._accesses, *span)
        self._latches = take_while(recording.latches, lambda latch: latch.time < span.end)
        self._led_writes = [
            one for one in recording.led_writes if span.start <= one.time < span.end
        ]

    def check(self, incoming: InputFrame | None) -> None:
        checks, core, span = self._checks, self._core, self._span
        for latch in self._latches:
            checks.announce("latch", latch)
        core.watch_bus(*span)
        checks.backlight_off.follow([*self._accesses, *checks.recording.accesses])
        checks.host_level.follow([*self._accesses, *checks.recording.accesses])
        is_quiet = incoming is None and not self._commits
        may_run_idle = core.may_run_idle or self._pins.was("commit_pending", 1, *span)
        ignored = _shows_pattern(core.model.design)
        starved = self._watch_memory()

        frame = None
        if incoming is not None:
            checks.framing.drop(span.start - INPUT_CLOCKS, core.model.design, ignored, may_run_idle)
            checks.count_frame()
            core.model.host_level = self._host_level_shown()
            is_inferred = IdlePass(checks).settle(incoming, span)
            settled = max(self._commits[0].time, span.start + 1) if self._commits else span.end
            unready = self._outruns_buffer(incoming)
            checks.leds.begin_frame(span.start, core.model)
            frame = checks.frames.see(core, incoming, span, settled, self._cut, starved, unready)
            checks.host_level.frame(span.start)
            due = min(span.end, span.start + frame.design.raster.frame_clocks)
            core.model.host_level = checks.host_level.latest(self._accesses, due)
            frame = replace(frame, leds_host_level=core.model.host_level)
            leds, leds_known = checks.leds.end_frame(frame, incoming, core.model.rushed_from)
            frame = replace(frame, leds=leds, leds_known=leds_known)
            frame = replace(frame, whole=self._end_frame(frame, incoming, is_inferred, starved))
        for line in take_while(checks.recording.shown, lambda line: line.end < span.end):
            if line.start > checks.released:
                checks.frames.syncs.require(False, "out_de with no frame", 0, 1, clock=line.start)
        self._run_idle()
        core.stored.follow_memory(core.model, span.end - INPUT_CLOCKS)

        design = core.model.design
        ignored |= _shows_pattern(design)
        checks.framing.note_losses(span.end, ignored)
        may_run_idle |= core.may_run_idle
        checks.framing.drop(span.end - INPUT_CLOCKS, design, ignored, may_run_idle)
        if is_quiet and span.start > checks.framing.busy_until:
            checks.frames.syncs.check_running(design.raster, *span)
        checks.frames.syncs.check(span.end)
        checks.frames.blanks.follow(span)
        checks.frames.fail_safe.check(span.end)
        for reload in checks.pwm.reloads(checks.host_level.last_sync, span.end):
            checks.host_level.frame(reload)
        checks.host_level.measure(span.end)
        checks.glass.follow(span.end)
        periods = checks.pwm.check(span.end)
        if frame is not None:
            frame, lit_at = self._measure_light(frame, periods)
            self._deliver(replace(frame, periods=periods, led_writes=self._led_writes), lit_at)
        checks.check_buses(span)
        self._check_accesses()
        for scoreboard in (
            checks.framing,
            checks.status,
            checks.bus,
            checks.errors,
            checks.host_level,
        ):
            scoreboard.forget(span.end - 2 * design.raster.frame_clocks)

    def _host_level_shown(self) -> int:
        """If a write has left it open, the one that fits `backlight_code`."""
        model = self._core.model
        levels = sorted(self._checks.host_level.shown_from(self._span.start))
        if len(levels) > 1:
            code = self._pins.at("backlight_code", code_time(self._span, model.design))
            levels.sort(key=lambda level: code_of(model.light(level)) != code)
        return levels[0]

    def _measure_light(self, frame: ShownFrame, periods: list[Period]) -> tuple[ShownFrame, int]:
        """The frame with its duty, and the clock at which its `code` was sampled."""
        checks, (start, end) = self._checks, self._span
        lit_at, first_light = code_time(self._span, frame.design), checks.first_light.time(end)
        next_due = min(end, start + frame.design.raster.frame_clocks)
        # The first scan after a reset is dark, so it is measured when the backlight comes on.
        if start < first_light < next_due:
            start, lit_at = first_light, max(lit_at, first_light)
            periods = [period for period in periods if period.start < next_due]
            frame = replace(frame, code=self._pins.at("backlight_code", lit_at), was_dark=True)
        duty = self._duty_on_pwm(frame, periods, start)
        # The first period that was lit may have come after the next decision.
        was_off = checks.backlight_off.over(start, end) is not False
        if (duty is not None or not frame.was_dark) and checks.pwm.performs(
            "frame_duty", backlight_off=was_off, no_whole_period=duty is None
        ):
            frame = replace(frame, duty=duty)
        return frame, lit_at

    def _duty_on_pwm(self, frame: ShownFrame, periods: list[Period], lit_from: int) -> int | None:
        """Of the frame's first period, after any delay that held a change of the light back."""
        start, end = self._span
        if frame.design.light_delay:  # its only period may outlast the recording
            periods = [*periods, *([] if frame.was_dark else self._checks.pwm.unfinished(end))]
            if self._core.model.design.light_delay < frame.design.light_delay:
                # A commit has shortened the delay, so the next decision may show once it is due.
                due = start + frame.design.raster.frame_clocks
                periods = [period for period in periods if period.start < due]
            if not frame.has_own_code or self._pins.at("backlight_code", lit_from) != frame.code:
                start += frame.design.light_delay
        return next((period.duty for period in periods if period.start >= start), None)

    def _end_frame(
        self, frame: ShownFrame, incoming: InputFrame, is_inferred: bool, starved: bool
    ) -> bool:
        """The vertical-blanking sequence. Returns whether the frame gave a decision."""
        checks, core, span, design = self._checks, self._core, self._span, frame.design
        checks.pwm.frame(span.start)
        checks.status.settle(span.start)
        checks.framing.take(incoming, design, span.start, span.end - INPUT_CLOCKS * self._cut)

        begins = incoming.earliest_work(design)
        commit = self._take_commit(incoming, design, frame.index)
        after = commit.design if commit else design
        blanking = max(after.raster.blanking_clocks, gap_clocks(design) + DRAIN_CLOCKS)
        work = Span(begins, incoming.end + blanking + INPUT_CLOCKS)
        may_write = core.may_write or bool(self._latches)
        latch = self._take_latch(frame, work)
        whole = frame.whole and not core.stored.was_lost(incoming, design, span, self._accesses)
        first_step = Span(begins, incoming.end + gap_clocks(design) + INPUT_CLOCKS)
        delay = span.start - incoming.lines[0].start
        seen = Span(span.start, incoming.end + gap_clocks(design) + min(delay, INPUT_CLOCKS))
        checks.frames.fail_safe.loss.frame(seen)
        core.stored.follow_video(core.model, checks.frames.fail_safe.loss.at(seen.end))
        core.work(work, commit, latch, not whole, cut=self._cut, begins=first_step)
        core.performs(
            "decision",
            overrun=frame.whole and not whole,
            idle_pass=is_inferred,
            solver_deadline=core.solver.was_close,
        )
        if whole:
            core.stored.keep(core.model.latest.stored)

        checks.frames.fail_safe.frame(seen, frame.whole, frame.expected.pixels is not None, whole)
        counts = checks.frames.possible_counts
        if len(frame.pixels) and not frame.was_covered:
            checks.status.picture_left(frame.pixels, counts)
        elif frame.was_covered:  # the CRC is of the picture, whether or not the panel got it
            # An underrun may have blackened rows that the pins did not show.
            is_known = whole and len(counts) == 1 and not (frame.may_be_stale or starved)
            checks.status.picture_left(frame.expected.pixels if is_known else None, counts)
        last, sure = incoming.lines[-1], incoming.lost is None
        active = last.end - last.start if sure and not incoming.overflowed else None
        checks.status.frame_came(active, len(incoming.lines) if sure else None)
        may_wait = may_write or core.may_write or self._bus_is_busy(begins, design)
        window = after.gamma_window if may_wait else 0
        busy = max(design.work_clocks, after.work_clocks + window)
        checks.framing.busy_until = incoming.end + max(design.work_clocks, after.work_clocks)
        checks.framing.waits_until = incoming.end + busy
        self._note_work(Span(begins, incoming.end + busy + INPUT_CLOCKS), commit)
        last_de = incoming.end if sure else checks.framing.last_de
        stops = last_de + after.raster.frame_clocks - gap_clocks(design)
        is_exact = not incoming.overflowed and after.raster == design.raster
        checks.framing.idle_at = stops if is_exact else 0
        return whole

    def _take_commit(self, incoming: InputFrame, design: Design, index: int) -> Commit | None:
        begins = incoming.earliest_work(design)
        latest = incoming.end + gap_clocks(design) + INPUT_CLOCKS + DRAIN_CLOCKS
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

    def _run_idle(self) -> None:
        core, framing = self._core, self._checks.framing
        events: list[Commit | Latch] = [*self._commits]
        events += [latch for latch in self._latches if latch.complete]
        events.sort(key=lambda event: event.time)
        quiet = Span(self._span.start, events[0].time if events else self._span.end)
        IdlePass(self._checks).watch(quiet)
        for event in events:
            is_overdue = isinstance(event, Commit) and event.was_overdue
            if core.performs("update_time", overdue_commit=is_overdue, bus_fault=core.jammed):
                what = "a commit" if isinstance(event, Commit) else "an update of the references"
                in_time, when = event.time >= framing.idle_at, "at the frame's end, or once idle"
                core.require(in_time, what, when, "between those", clock=event.time)
            if is_overdue:
                framing.idle_at = event.time
            may_wait = core.may_write or self._bus_is_busy(event.time, core.model.design)
            core.run_idle(event)
            design = core.model.design
            may_wait |= core.may_write and not design.gamma_is_slow
            # An update is the end of the wait for the bus, and a commit comes before it.
            window = design.gamma_window if may_wait and isinstance(event, Commit) else 0
            end = event.time + design.work_clocks
            self._note_work(Span(event.time - DRAIN_CLOCKS, end + window), event)
            framing.may_work(end, window)

    def _bus_is_busy(self, time: int, design: Design) -> bool:
        """A slow store runs to its end, and holds the window open, even if it is needed no more."""
        return bus_was_used(self._pins, time - 2 * sum(design.i2c_phases), time)

    def _note_work(self, span: Span, event: Commit | Latch | None) -> None:
        checks, model = self._checks, self._core.model
        checks.pwm.change(*span, model.light)
        checks.status.change(*span, model)
        checks.leds.change(span, model)
        if isinstance(event, Commit):
            checks.pwm.commit(event.time, event.design)
            checks.host_level.commit(event.time, event.design)
            checks.frames.commit(event.time, event.design)
            checks.glass.commit(event.time, event.design)

    def _deliver(self, frame: ShownFrame, lit_at: int) -> None:
        is_off = self._checks.backlight_off.over(lit_at, lit_at + 1)
        if is_off or (is_off is None and frame.code == 0):
            frame = replace(frame, expected=replace(frame.expected, pin_level=0), duty=None)
        self._checks.algorithms.check(frame, is_lit=is_off is False)
        for listener in self._checks.on_frame:
            listener(frame)

    def _watch_memory(self) -> bool:
        """Whether the memory was slow or in reset lately, so that the buffer may underrun."""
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

    def _outruns_buffer(self, incoming: InputFrame) -> bool:
        """The buffer starts to fetch as the sequencer ends, and is empty for a frame just then."""
        checks, start, design = self._checks, self._span.start, self._core.model.design
        if not design.settings.frame_buffer.enabled or _shows_pattern(design):
            return False
        is_early = checks.framing.is_early(incoming, design, self._core.may_run_idle)
        for error in ("underrun", "overrun") if is_early else ():
            checks.errors.may(error, start - INPUT_CLOCKS, start + INPUT_CLOCKS, "early_frame")
        return is_early

    def _check_accesses(self) -> None:
        checks = self._checks
        for access in self._accesses:
            checks.announce("access", access)
            if access.start > checks.released + RESET_CLOCKS:  # `registers` counts the others
                checks.status.check(access)
                checks.host_level.check(access)
                for error in checks.errors.check(access):
                    checks.announce("error", error)


def _shows_pattern(design: Design) -> bool:
    return design.settings.video.test_pattern != "off"
