"""Judges the duty of each frame, from the PWM pin."""

import math
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from models.pixels import Pixels
from scoreboards.compliance.policies import Allowed, RegionPolicy, ThresholdPolicy
from scoreboards.compliance.pwm import FEWEST_CLOCKS, Pwm
from scoreboards.compliance.recording import UNKNOWN, Recording
from scoreboards.compliance.verdict import EPSILON, Shown, Verdict, span
from scoreboards.observed import Wave
from tcon_spec.settings import Settings

DARK_FRAMES = 2  # a design may keep the backlight off while it scans the panel after reset

Duty = tuple[float, float]  # the least and the most that the design's own number can be


class _State(NamedTuple):
    """One history that a correct design could have had. `origin` is 0 unless it is stepping."""

    memory: Hashable
    duty: int = 255
    target: int | None = None
    origin: int = 0
    steps: int = 0


class BacklightJudge:
    """Keeps every state that the error bounds allow, and drops those that the pin contradicts."""

    def __init__(
        self, verdict: Verdict, settings: Settings, recording: Recording, frame_clocks: int
    ) -> None:
        self._verdict, self._recording, self._frame_clocks = verdict, recording, frame_clocks
        self._step_frames = settings.backlight.step_frames
        is_regions = settings.backlight.policy == "regions"
        self._policy = RegionPolicy(settings) if is_regions else ThresholdPolicy(settings)
        self._states = {_State(self._policy.memory_at_reset)}
        self._reason = "there has been no decision since reset"
        self._covers: dict[str, object] = {}
        self._pin = pin = recording.wave("pwm")
        is_lit = pin.values == int(not settings.backlight.pwm_invert)
        self._pwm = pwm = Pwm(Wave.from_steps(pin.times, is_lit, pin.end))
        self._code = recording.wave("backlight_code") if len(recording.levels) > 1 else None
        if pwm.period:
            verdict.measured.setdefault("PWM", f"{pwm.period} clocks, {pwm.alignment}-aligned")

    def decide(self, picture: Pixels, number: int) -> None:
        allowed = self._policy.allowed(picture)
        self._states = {after for state in self._states for after in self._next(state, allowed)}
        self._reason, self._covers = f"in frame {number} {allowed.reason}", dict(allowed.covers)

    def judge(self, shown: Shown, start_ns: float, end_ns: float, since_reset: int) -> Duty | None:
        """Returns the duty that the frame's pixels must suit, or None if the pin gives none."""
        verdict, pwm = self._verdict, self._pwm
        start, end = self._recording.clocks(start_ns), self._recording.clocks(end_ns)
        allowed = sorted({state.duty for state in self._states})
        if not verdict.check("PWM", shown, not (fault := self._pin_fault(start, end)), fault):
            return None
        if since_reset < DARK_FRAMES and pwm.is_dark_before(start):
            verdict.measured["Start"] = "dark after reset"
            return allowed[0] - 0.5, allowed[-1] + 0.5
        duties, are_inside = pwm.duties(start, end)
        if are_inside:
            steady = max(duties) - min(duties) <= 255 / (pwm.period or 255) + EPSILON
            text = f"the duty moves from {span(min(duties), max(duties))} during the picture"
            if not verdict.check("steady duty", shown, steady, text):
                return None
        duty = next((each for each in duties if self._fitting(each)), duties[0])
        text = f"expected {span(allowed[0], allowed[-1])}, got {duty:.4g}; {self._reason}"
        if stepping := [state for state in self._states if state.steps]:
            text += f"; this is step {min(state.steps for state in stepping)} toward its target"
        if verdict.check("duty", shown, fitting := self._fitting(duty), text):
            self._states = fitting
            self._cover()
        else:  # later frames may follow on from the right duty or from the wrong one
            for whole in {math.floor(duty), math.ceil(duty)}:
                memories = self._policy.memories_after_failure(whole)
                self._states |= {_State(memory, whole, -1) for memory in memories}
        if self._code:
            code = int(self._code.at((start + end) // 2))
            text = f"backlight_code is {'X' if code == UNKNOWN else code} at a duty of {duty:.4g}"
            verdict.check("dimming code", shown, abs(code - duty) <= pwm.error + EPSILON, text)
            verdict.cover("dimming code")
        return max(duty - pwm.error, 0.5), min(duty + pwm.error, 255)

    def _pin_fault(self, start: int, end: int) -> str:
        period, longest = self._pwm.period, self._frame_clocks // 2
        if UNKNOWN in self._pin.between(start, end).values:
            return "the pin is X or Z"
        if period and not FEWEST_CLOCKS <= period <= longest:
            return (
                f"the period is {period} clocks; 256 levels need {FEWEST_CLOCKS} or more, and "
                f"a duty for each frame needs at most half a frame, which is {longest}"
            )
        return ""

    def _fitting(self, duty: float) -> set[_State]:
        return {s for s in self._states if abs(s.duty - duty) <= self._pwm.error + EPSILON}

    def _next(self, state: _State, allowed: Allowed) -> Iterator[_State]:
        for memory, target in allowed.outcomes(state.memory):
            if allowed.repeats and state.target not in (target, -1):
                continue
            is_same = target == state.target
            origin, steps = (state.origin, state.steps + 1) if is_same else (state.duty, 1)
            if state.target is None or target == state.duty or steps >= self._step_frames:
                yield _State(memory, target, target)
                continue
            real = origin + (target - origin) * steps / self._step_frames
            for duty in {math.floor(real), math.ceil(real)}:
                yield _State(memory, duty, target, origin, steps)

    def _cover(self) -> None:
        states = self._states
        self._covers |= {
            "duty measured": True,
            "step up": all(state.steps and state.origin < state.duty for state in states),
            "step down": all(state.steps and state.origin > state.duty for state in states),
            "last step": all(state.steps == self._step_frames - 1 for state in states),
        }
        for point, is_hit in self._covers.items():
            self._verdict.cover(point, is_hit)
