"""An idle pass of the sequencer, with no pending commit and no update of the references.

An idle core makes such passes while the references are unknown. The write may fail, or be only a
store. The pass still applies a decision that was waiting for a slow bus, so the next frame
shows that one.
"""

from copy import copy

import numpy as np

from models.pipeline import Pipeline
from scoreboards.chip.frames import code_time
from scoreboards.chip.framing import InputFrame
from scoreboards.chip.pictures import stacked
from scoreboards.chip.recording import Span
from scoreboards.chip.scoreboard_set import ScoreboardSet


class IdlePass:
    """A write that begins after a frame's own pass proves an idle pass. If a part holds the bus,
    no write may be visible. The next frame must then match the model with or without the pass."""

    def __init__(self, checks: ScoreboardSet) -> None:
        self._checks, self._core = checks, checks.core

    def watch(self, span: Span) -> None:
        """Time with no frame, commit or update in it."""
        core, work = self._core, self._core.last_decision
        if work is None or not core.may_run_idle:
            return
        start = max(span.start, work.start, self._checks.framing.idle_at)
        if start < span.end:
            core.may_have_run = True
            self._checks.pwm.change(start, span.end, _after_a_pass(core.model).light)
            self._follow(Span(start, span.end), self._wrote_before(span.end))

    def settle(self, incoming: InputFrame, span: Span) -> bool:
        """Call it before this span's frame is checked. Returns whether that frame had to tell."""
        if not self._core.may_have_run:
            return False
        model, is_proved = self._core.model, self._wrote_before(span.start)
        without, with_run = (
            self._fit(each, incoming, span) for each in (copy(model), _after_a_pass(model))
        )
        self._follow(Span(span.start, span.start), is_proved or with_run > without)
        return not is_proved

    def _follow(self, span: Span, has_run: bool) -> None:
        checks, core = self._checks, self._core
        if has_run:
            core.model = _after_a_pass(core.model)
            core.last_decision, core.may_have_run = None, False
        checks.pwm.change(*span, core.model.light)
        checks.status.change(*span, core.model)

    def _wrote_before(self, time: int) -> bool:
        recording, work = self._checks.recording, self._core.last_decision
        assert work is not None
        # The frame's own store starts within this time of its work's end, or of a held bus's.
        delay = 4 * sum(self._core.model.design.i2c_phases)
        starts = [transfer.start for transfer in recording.gamma_i2c]
        return any(
            work.end + delay < start < time
            and not recording.pins.was("gamma_fault", 1, start - delay, start)
            for start in starts
        )

    def _fit(self, model: Pipeline, incoming: InputFrame, span: Span) -> tuple[bool, bool, int]:
        """How well the pins fit this model: in the duty, in having a picture, and in pixels."""
        recording = self._checks.recording
        lines = [line for line in recording.shown if line.end < span.end]
        seen = stacked(lines, model.design.raster.width)
        output = model.show([line.pixels for line in incoming.lines])
        wanted = seen[:0] if output.pixels is None else output.pixels
        rows = min(len(seen), len(wanted))
        return (
            recording.pins.at("backlight_code", code_time(span, model.design)) == output.pin_duty,
            bool(len(seen)) == bool(len(wanted)),
            int(np.count_nonzero(seen[:rows] == wanted[:rows])),
        )


def _after_a_pass(model: Pipeline) -> Pipeline:
    after = copy(model)
    after.gamma = copy(model.gamma)
    after.end_frame(broken=True, gamma_fails=True)
    return after
