"""Runs every scoreboard over a recording, as it grows.

Time is cut at each `frame_sync` and at each edge of `rst_n`. A stretch that starts with a frame is
checked once the work after that frame must be over.
"""

from collections.abc import Callable
from dataclasses import replace

from scoreboards.arrivals import Arrival, Arrivals, gap_clocks
from scoreboards.base import CheckFailed, Scoreboard
from scoreboards.core import Core
from scoreboards.error_flags import ErrorFlags
from scoreboards.frames import Frames
from scoreboards.gamma_bus import GammaBus
from scoreboards.i2c_timing import I2cTiming
from scoreboards.observed import Access, Latch
from scoreboards.patent import ShownFrame
from scoreboards.pwm import Pwm
from scoreboards.readings import Readings
from scoreboards.recording import INPUT_CLOCKS, Recording, Span, take_while
from scoreboards.registers import Commit, Registers
from tcon_spec.design import DRAIN_CLOCKS, Design
from tcon_spec.registers import register_map

_RESET_CLOCKS = 4  # for a synchronous reset to reach the pins


class PinRules(Scoreboard):
    """No X, black blanking and AXI's rules, which the monitors watch on every clock."""

    name = "pins"


class Progress(Scoreboard):
    """Whatever the bench waits for comes within a bound."""

    name = "progress"


class Checker:
    """on_frame: each is given every frame, once it has been checked.

    on_event: each is given ("access" | "gamma_transfer" | "latch", it) and ("error", its name).
    """

    def __init__(self, build: Design, recording: Recording) -> None:
        self.on_frame: list[Callable[[ShownFrame], object]] = []
        self.on_event: list[Callable[[str, object], object]] = []
        self._build, self._recording, self._pins = build, recording, recording.pins
        layout = register_map(build)
        self.rom_clocks = max((table.entries for table in layout.tables), default=0)
        self.progress, self._rules, self._timing = Progress(), PinRules(), I2cTiming()
        self._errors = errors = ErrorFlags(layout, self._pins)
        self._registers, self._readings = Registers(build, recording, errors), Readings(layout)
        self._arrivals = Arrivals(build, recording, errors)
        self._frames = frames = Frames(build, recording, errors)
        self._bus, self._pwm = GammaBus(self._pins, errors, self._timing), Pwm(self._pins)
        self._core = Core(build, self._pins, self._bus, errors)
        self.scoreboards: tuple[Scoreboard, ...] = (
            *(*frames.patents, frames.bypass, self._pwm, self._bus, self._timing, frames.syncs),
            *(frames.drive, self._arrivals, self._core, self._registers, self._readings, errors),
            *(self._rules, self.progress),
        )
        self._cursor = self._reset_at = self._released = 0
        self._in_reset = True

    @property
    def frames_seen(self) -> int:
        return self._frames.count

    @property
    def caught_up(self) -> bool:
        recording = self._recording
        return not recording.sent and recording.complete_until == self._pins.end

    @property
    def knows_references(self) -> bool:
        return not self._in_reset and self._core.knows_references

    @property
    def writes_references(self) -> bool:
        """Whether a stopped core has the gamma buffer to write."""
        model = self._core.model
        return model.gamma.unknown(model.design)

    @property
    def longest_blanking(self) -> int:
        return self._registers.longest_blanking

    @property
    def oldest_needed(self) -> int:
        longest = max(self._build.raster.frame_clocks, self._core.model.design.raster.frame_clocks)
        return self._cursor - 3 * longest

    def advance(self, eager: bool = False) -> None:
        """Check all that can be. If `eager`, do not wait to see whether another frame follows."""
        self._registers.learn_designs()
        while self._recording.violations:
            clock, what, wanted, seen = self._recording.violations.popleft()
            self._rules.require(False, what, wanted, seen, clock=clock)
        self.raise_on_mismatch()
        while self._cursor < self._recording.complete_until and self._check_stretch(eager):
            self.raise_on_mismatch()

    def raise_on_mismatch(self) -> None:
        if found := [str(mismatch) for board in self.scoreboards for mismatch in board.mismatches]:
            raise CheckFailed("\n".join(found[:8]))

    def _check_stretch(self, eager: bool) -> bool:
        start, horizon = self._cursor, self._recording.complete_until
        resets = self._pins.wave("rst_n", start, horizon)
        end = int(resets.edges[0]) if len(resets.edges) else horizon
        if not resets.values[0]:
            self._check_reset(Span(start, end))
            return True
        if self._in_reset:
            self._release(start)
        syncs = self._pins.wave("frame_sync", start - 1, end).rises.tolist()
        next_sync = next((sync for sync in syncs if sync > start), None)
        cut = next_sync is None and end < horizon
        span, arrival = Span(start, next_sync or end), None
        if start in syncs:
            arrival = self._arrivals.find(start, self._core.model.design, next_sync)
            if not self._arrivals.require(bool(arrival), "frame_sync", "none", "one", clock=start):
                return True
            assert arrival is not None
            if span.end == horizon and horizon < self._work_ends(arrival) + (-8 if eager else 96):
                return False
        self._check_running(span, arrival, cut)
        return True

    def _work_ends(self, arrival: Arrival) -> int:
        pending = self._pins.was("commit_pending", 1, self._cursor, self._pins.end)
        blanking = self._core.model.design.raster.blanking_clocks
        return arrival.end + (self.longest_blanking if pending else blanking)

    def _check_reset(self, span: Span) -> None:
        recording = self._recording
        if not self._in_reset:
            self._in_reset, self._reset_at = True, span.start
            self._errors.reset()
        for line in take_while(recording.shown, lambda line: line.end < span.end):
            quiet = line.end <= self._reset_at + _RESET_CLOCKS
            self._frames.syncs.require(quiet, "out_de in reset", 0, 1, clock=line.end - 1)
        for latch in take_while(recording.latches, lambda latch: latch.time < span.end):
            self._core.references = latch.codes
        self._arrivals.drop(span.end, self._build, ignored=True, restless=True)
        self._check_buses(span)
        take_while(recording.accesses, lambda access: access.end < span.end)
        self._cursor = span.end

    def _release(self, time: int) -> None:
        build = self._build
        self._in_reset, self._released = False, time
        self._errors.reset()
        self._registers.reset(time)
        self._arrivals.reset(time, self.rom_clocks + build.work_clocks)
        self._frames.syncs.reset(time)
        self._frames.drive.reset()
        self._core.reset(time)
        self._pwm.reset(time, build, self._core.model.pin_duty)
        self._readings.reset()
        self._readings.change(0, self._arrivals.busy_until, self._core.model)

    def _check_running(self, span: Span, arrival: Arrival | None, cut: bool) -> None:
        recording, core, before = self._recording, self._core, self._core.model.design
        accesses = take_while(recording.accesses, lambda access: access.end < span.end)
        commits = self._registers.follow(accesses, *span)
        latches = take_while(recording.latches, lambda latch: latch.time < span.end)
        for latch in latches:
            self._announce("latch", latch)
        core.watch_bus(*span)
        restless = core.may_run_stopped or self._pins.was("commit_pending", 1, *span)
        troubled = self._watch_memory(span)

        frame, events = None, sorted([*commits, *latches], key=lambda event: event.time)
        if arrival is not None:
            self._arrivals.drop(span.start - INPUT_CLOCKS, before, _shows_pattern(before), restless)
            settled = commits[0].time if commits else span.end
            frame = self._frames.see(
                core, arrival, span, max(settled, span.start + 1), cut, troubled
            )
            frame, events = self._end_frame(frame, arrival, span, events, accesses, cut)
        for line in take_while(recording.shown, lambda line: line.end < span.end):
            if line.start > self._released:
                self._frames.syncs.require(False, "out_de with no frame", 0, 1, clock=line.start)
        for event in events:
            if isinstance(event, Commit) or event.complete:
                core.work_stopped(event)
                clocks = core.model.design.work_clocks
                self._note_work(Span(event.time - DRAIN_CLOCKS, event.time + clocks), event)
                self._arrivals.busy_until = max(self._arrivals.busy_until, event.time + clocks)

        design = core.model.design
        ignored = _shows_pattern(before) or _shows_pattern(design)
        self._arrivals.note_losses(span.end, ignored)
        restless |= core.may_run_stopped
        self._arrivals.drop(span.end - INPUT_CLOCKS, design, ignored, restless)
        if arrival is None and not commits and span.start > self._arrivals.busy_until:
            self._frames.syncs.check_running(design.raster, *span)
        self._frames.syncs.check(span.end)
        periods = self._pwm.check(span.end)
        if frame is not None:
            duty = next((period.duty for period in periods if period.start >= span.start), None)
            frame = replace(frame, duty=duty)
            self._frames.judge(frame)
            for listener in self.on_frame:
                listener(frame)
        self._check_buses(span)
        self._check_accesses(accesses)
        self._cursor = span.end
        for board in (self._arrivals, self._readings, self._bus):
            board.forget(span.end - 2 * design.raster.frame_clocks)

    def _end_frame(
        self,
        frame: ShownFrame,
        arrival: Arrival,
        span: Span,
        events: list[Commit | Latch],
        accesses: list[Access],
        cut: bool,
    ) -> tuple[ShownFrame, list[Commit | Latch]]:
        """The steps after a frame. Returns the events that came later, with the core stopped."""
        core, design = self._core, frame.design
        self._pwm.frame(span.start)
        self._readings.settle(span.start)
        self._arrivals.take(arrival, design, span.start, span.end - INPUT_CLOCKS * cut)
        begins = arrival.earliest_work(design)
        commit = next((event for event in events if isinstance(event, Commit)), None)
        latest = arrival.end + gap_clocks(design) + INPUT_CLOCKS + DRAIN_CLOCKS
        commit = commit if commit and commit.time < latest else None
        after = commit.design if commit else design
        work = Span(begins, max(latest, arrival.end + after.raster.blanking_clocks + INPUT_CLOCKS))
        inside = [event for event in events if event is commit or event.time < work.end]
        latches = [event for event in inside if isinstance(event, Latch)]
        for event in inside:
            if isinstance(event, Commit) or not self._pins.was("gamma_jam", 1, 0, event.time):
                what = "a commit" if isinstance(event, Commit) else "a move of the references"
                core.require(
                    event.time >= begins,
                    what,
                    "in blanking",
                    "in the picture",
                    frame.index,
                    event.time,
                )
        if latest < span.end and self._pins.at("commit_pending", begins):
            core.require(bool(commit), "a pending commit", "taken", "left", frame.index, begins)

        after_picture = [access for access in accesses if access.end > begins]
        lost = design.settings.frame_buffer.enabled and self._errors.was_read(
            "overrun", after_picture
        )
        whole = frame.whole and not lost
        latch = next((latch for latch in reversed(latches) if latch.complete), None)
        wrote = core.may_write or bool(latches)
        core.work(work, commit, latch, broken=not whole, had_time=not cut)
        if len(frame.pixels):
            self._readings.picture_left(frame.pixels)
        last, sure = arrival.lines[-1], arrival.lost is None
        active = last.end - last.start if sure and not arrival.overflowed else None
        self._readings.frame_came(active, len(arrival.lines) if sure else None)
        self._note_work(work, commit)
        window = after.gamma_window if wrote or core.may_write else 0
        self._arrivals.busy_until = arrival.end + max(
            design.work_clocks, after.work_clocks + window
        )
        later = [event for event in events if event is not commit and event not in latches]
        return replace(frame, whole=whole), later

    def _note_work(self, span: Span, event: Commit | Latch | None) -> None:
        model = self._core.model
        self._pwm.change(*span, model.pin_duty)
        self._readings.change(*span, model)
        if isinstance(event, Commit):
            self._pwm.commit(event.time, event.design)
            self._frames.syncs.commit(event.time, event.design)

    def _watch_memory(self, span: Span) -> bool:
        """Whether the memory was slow or in reset lately, which excuses the frame buffer."""
        if "frame_buffer" not in self._build.blocks:
            return False
        lately = span.start - self._core.model.design.raster.frame_clocks
        trouble = self._recording.memory_trouble
        trouble[:] = [spell for spell in trouble if spell[1] > lately]
        if self._pins.was("memory_fault", 1, span.start - 1, span.end + INPUT_CLOCKS):
            self._errors.may("memory", span.start, span.end + 4 * INPUT_CLOCKS)
        troubled = any(start < span.end for start, _ in trouble)
        if troubled:
            for error in ("underrun", "overrun"):
                self._errors.may(error, *span)
        return troubled and self._core.model.design.settings.frame_buffer.enabled

    def _check_buses(self, span: Span) -> None:
        recording, build = self._recording, self._build
        for queue, check in (
            (recording.gamma_i2c, self._bus.check_i2c),
            (recording.gamma_spi, self._bus.check_spi),
        ):
            for transfer in take_while(queue, lambda transfer: transfer.end < span.end):
                check(transfer)
                self._announce("gamma_transfer", transfer)
        for transfer in take_while(recording.eeprom_i2c, lambda transfer: transfer.end < span.end):
            around = transfer.start - 2 * sum(build.i2c_phases), transfer.end + 1
            if not (
                self._pins.was("eeprom_jam", 1, *around) or self._pins.was("rst_n", 0, *around)
            ):
                self._timing.check(transfer, build.settings.gamma.i2c_khz, build.raster.clock_hz)
        self._rules.comparisons += span.end - span.start

    def _check_accesses(self, accesses: list[Access]) -> None:
        for access in accesses:
            self._announce("access", access)
            if access.start > self._released + _RESET_CLOCKS:
                self._readings.check(access)
                for error in self._errors.check(access):
                    self._announce("error", error)

    def _announce(self, kind: str, event: object) -> None:
        for listener in self.on_event:
            listener(kind, event)


def _shows_pattern(design: Design) -> bool:
    return design.settings.video.test_pattern != "off"
