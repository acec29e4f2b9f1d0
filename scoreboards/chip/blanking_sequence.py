"""Takes the model through the vertical-blanking sequence, and checks its timing at the pins."""

from models.gamma_references import mirror_code
from models.pipeline import Pipeline
from scoreboards.base import Scoreboard
from scoreboards.chip.error_flags import ErrorFlags
from scoreboards.chip.gamma_bus import GammaBus, bus_was_used
from scoreboards.chip.recording import FOREVER, Recording, Span
from scoreboards.chip.registers import Commit
from scoreboards.chip.solver_deadline import SolverDeadline
from scoreboards.chip.stored_frames import StoredFrames
from scoreboards.observed import Latch
from tcon_spec.blocks import GAMMA_BUSES
from tcon_spec.design import DRAIN_CLOCKS, Design


class BlankingSequence(Scoreboard):
    """It checks that each gamma update was due, and then tells the model whether it succeeded."""

    name = "between frames"

    def __init__(
        self, build: Design, recording: Recording, bus: GammaBus, errors: ErrorFlags
    ) -> None:
        super().__init__()
        self._build, self._pins, self._bus, self._errors = build, recording.pins, bus, errors
        self.stored = StoredFrames(build, recording, errors)
        self._recording = recording
        self.references: tuple[int | None, ...] | None = None  # a reset does not reach the part
        self.model = Pipeline(build)
        self._fault_ended = -FOREVER  # kept here, since a long pause outlasts the pins' history
        self.jammed = self._corrupted = (
            False  # SDA or SCL was held, and no clean write has followed
        )
        self.last_decision: Span | None = None  # its pass, while it may wait for a slow bus
        self.may_have_run = False  # an idle pass since then, with no commit or update

    def reset(self, released: int) -> None:
        self.model = Pipeline(self._build)
        self.jammed = self._corrupted = False
        self._last_work, self.solver = released, SolverDeadline(self._recording)
        # By a reset in the middle of its acknowledge. The first write then has to clear the bus.
        self._was_left_holding_sda = not self._pins.at("gamma_sda", released)
        self._bus.reset(released, self._build)
        self.work(Span(released, released), None, None)

    @property
    def knows_references(self) -> bool:
        return self.model.gamma.latched is not None and not self._corrupted

    @property
    def may_write(self) -> bool:
        """Whether the gamma bus may have work to do."""
        return self.jammed or not self._holds(self.model.latest.reference_duty)

    @property
    def may_run_idle(self) -> bool:
        return self.jammed or self.model.gamma.unknown(self.model.design)

    def watch_bus(self, start: int, end: int) -> None:
        """A faulty part may set either error bit, and a held bus may call for another write."""
        design = self.model.design
        if self._was_left_holding_sda and self.model.gamma.latched is None:
            self._errors.may("gamma_bus", start, end, "gamma_bus_fault")
        if self._pins.was("gamma_fault", 1, start, end):
            fault = self._pins.wave("gamma_fault", start, end)
            self._fault_ended = end if fault.values[-1] else int(fault.falls[-1])
            for error in ("gamma_nack", "gamma_bus"):
                self._errors.may(
                    error, start, end + 2 * design.raster.frame_clocks, "gamma_bus_fault"
                )
            if self._pins.was("gamma_jam", 1, start, end):
                self.jammed = True
                self._bus.allow(start, design, [self.model.latest.reference_duty])

    def work(
        self,
        span: Span,
        commit: Commit | None,
        latch: Latch | None,
        broken: bool = True,
        cut: bool | None = None,
        begins: Span | None = None,
    ) -> None:
        """One pass of the sequencer, within `span`.

        cut: whether a reset ends the frame's blanking; None for an idle pass.
        begins: when its first step comes, if that is not just before the span.
        """
        begins = begins or Span(span.start - DRAIN_CLOCKS, span.start)
        model, before = self.model, self.model.latest.reference_duty
        if commit is not None:
            self._bus.commit(commit.time, commit.design)
            if "references" in commit.tables:
                model.gamma.forget()
        was_held, latched = self._holds(before), model.gamma.latched
        was_slow, bit_clocks = model.design.gamma_is_slow, sum(model.design.i2c_phases)
        is_good = latch is not None and not self._is_corrupted(latch, commit)
        unsolved, committed = self.solver.is_cut(begins), commit and commit.design
        model.end_frame(committed, broken=broken, gamma_fails=not is_good, unsolved=unsolved)
        if not broken and model.latest.drives is not None:
            self.solver.start(begins, model.design)
        design, after = model.design, model.latest.reference_duty
        self.last_decision = span if design.gamma_is_slow and not broken else None
        self.may_have_run = False
        if not design.blocks & GAMMA_BUSES:
            return

        wanted = {before, after} if self.jammed or model.gamma.latched is None else set()
        wanted |= {duty for duty in (before, after) if duty != latched or not self._holds(duty)}
        if is_good and commit:  # it may have changed the references of the same duty
            wanted.add(model.gamma.latched or before)
        self._bus.allow(commit.time if commit else span.start, design, wanted)
        # A slow store that had less than a frame's time may still be running.
        crowded = span.start - self._last_work < design.raster.frame_clocks - 8
        is_storing = was_slow and (crowded or self._is_under_a_store(commit, bit_clocks))
        if latch is not None:
            self._take_latch(latch, is_good)
        elif cut is not None and self._needs_update(before, was_held):
            self._judge_missing_update(span, commit, cut, is_storing)
        if wanted and crowded and (design.gamma_is_slow or commit):
            self._errors.may("gamma_bus", span.start, span.end, "gamma_bus_busy")
        self._last_work = span.start

    def run_idle(self, event: Commit | Latch) -> None:
        if isinstance(event, Commit):
            self.work(
                Span(event.time, event.time + event.design.raster.blanking_clocks), event, None
            )
            return
        if self.performs("update_time", bus_fault=self.jammed):
            self.require(self.may_write, "an update with no video", "none", "one", clock=event.time)
        # The idle pass that stored the references is not visible on the pins.
        self.model.gamma.store(self.model.design, self.model.latest.reference_duty)
        self.work(Span(event.time, event.time), None, event)

    def _is_under_a_store(self, commit: Commit | None, bit_clocks: int) -> bool:
        """A store that began late, after a long window, may outlast even a whole frame's time."""
        if commit is None:
            return False
        return bus_was_used(self._pins, commit.time, commit.time + bit_clocks)

    def _holds(self, duty: int) -> bool:
        return self.model.gamma.holds(self.model.design, duty)

    def _is_corrupted(self, latch: Latch, commit: Commit | None) -> bool:
        """A held bus can turn the updating word's ones into zeros."""
        design = commit.design if commit else self.model.design
        mirrored = max(0, mirror_code(design.settings) - (latch.codes[0] or 0))
        return self.jammed and latch.codes[15] != mirrored

    def _take_latch(self, latch: Latch, is_good: bool) -> None:
        self.references, self._corrupted = latch.codes, not is_good
        if self.performs("gamma_update", bus_fault=not is_good):
            self.compare(
                "latched references", self.model.gamma.codes, latch.codes, clock=latch.time
            )
            since = latch.time - 2 * self.model.design.raster.frame_clocks
            self.jammed = self.jammed and self._pins.was("gamma_jam", 1, since, self._pins.end)

    def _needs_update(self, before: int, was_held: bool) -> bool:
        design, after = self.model.design, self.model.latest.reference_duty
        if not design.gamma_is_slow:
            return not self._holds(after)
        deferred = design.settings.effective().backlight.compensation == "gamma"
        return not was_held and (deferred or before == after)

    def _judge_missing_update(
        self, span: Span, commit: Commit | None, cut: bool, is_storing: bool
    ) -> None:
        is_slow, last = self.model.design.gamma_is_slow, self._last_work
        frame_clocks = self.model.design.raster.frame_clocks
        if self.performs(
            "gamma_update",
            reset=cut,
            bus_fault=self._fault_ended > last - frame_clocks
            or self._pins.was("gamma_fault", 1, span.start, span.end),
            power_up=self._bus.powered_at >= (last if is_slow else span.start - 8),
            commit=is_slow and commit,
            store_running=is_storing or (is_slow and last > span.start - frame_clocks + 8),
        ):
            self.require(False, "the gamma buffer's update", "one", "none", clock=span.start)
