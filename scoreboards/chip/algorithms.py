"""Compares each frame with the model, and runs the patents' own checks on it."""

from collections.abc import Sequence
from dataclasses import dataclass

from cocotbext.tcon.wire.leds import LedWrite
from models.gamma_references import references
from models.pipeline import Decision, Output
from models.pixels import Integers
from scoreboards.base import Scoreboard
from scoreboards.chip.pwm import Period
from scoreboards.observed import ObservedFrame, Pixels
from scoreboards.profiles import SCOREBOARD_OF_PROFILE
from scoreboards.promises import AlgorithmScoreboard, Shown
from scoreboards.zone_dimming import ZoneDimming
from tcon_spec.blocks import CHECKS, GAMMA_BUSES, blocks_used
from tcon_spec.design import Design
from tcon_spec.host_brightness import FULL_HOST_LEVEL
from tcon_spec.profiles import PROFILES
from tcon_spec.settings import Settings


@dataclass(frozen=True)
class ShownFrame:
    """One frame time at the pins, beside what the model expects of it."""

    design: Design  # in force
    observed: ObservedFrame
    expected: Output
    whole: bool  # the input frame gave a decision
    duty: int | None  # measured on its first PWM period; None if the frame ended before that
    code: int  # on `backlight_code`, after any delay of the light
    references: tuple[int | None, ...] | None  # at the gamma buffer's outputs
    references_known: bool  # not after a reset or a corrupted update, until they are written again
    may_be_stale: bool  # the stored picture may have expired just then, so the pins had to tell
    # The rows that can be predicted. A fault may make them fewer, or partly black.
    wanted_pixels: Pixels
    index: int  # among the pictures that have left the pins
    has_own_code: bool = True  # it outlasted that delay
    was_covered: bool = False  # black frames kept some or all of its picture from the panel
    was_dark: bool = False  # the first scan after a reset; `code` and `duty` are from its end
    ran_empty: bool = False  # the frame buffer did, so the rest of the picture is black
    leds: Integers | None = None  # what each row of LEDs latched for this frame
    leds_known: bool = False  # those are its own levels: no switch or later frame overtook them
    leds_host_level: int = FULL_HOST_LEVEL  # the LEDs take it a frame before the PWM does
    periods: Sequence[Period] = ()  # of the PWM, that ended before the next frame
    led_writes: Sequence[LedWrite] = ()  # from this frame's sync to the next

    @property
    def number(self) -> int:
        return self.observed.number

    @property
    def pixels(self) -> Pixels:
        return self.observed.pixels


class Bypass(AlgorithmScoreboard):
    """For a frame that no algorithm touches."""

    name = "bypass"

    def applies(self, settings: Settings, decision: Decision) -> bool:
        return False

    def check_promises(self, shown: Shown) -> None:
        if shown.passed_only():
            picture = shown.picture
            self.check_within("pixels unchanged", picture, picture, shown.pixels, shown.index)


class ModelComparison(AlgorithmScoreboard):
    """For a `check` that tcon_spec/blocks.py declares and no other scoreboard has."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name

    def applies(self, settings: Settings, decision: Decision) -> bool:
        return not CHECKS[self.name].isdisjoint(blocks_used(settings))

    def check_promises(self, shown: Shown) -> None:
        """It has none: `Algorithms` compares its frames with the model."""


class Algorithms:
    """Checks each frame under every algorithm that took part in it.

    All effects of a decision are compared on one frame, so none can come early or late.
    """

    def __init__(self, build: Design) -> None:
        self._has_gamma_bus, self._bypass = bool(build.blocks & GAMMA_BUSES), Bypass()
        patents = (kind(PROFILES[name]) for name, kind in SCOREBOARD_OF_PROFILE.items())
        own: tuple[AlgorithmScoreboard, ...] = (*patents, ZoneDimming())
        others = map(ModelComparison, sorted(CHECKS.keys() - {each.name for each in own}))
        self.scoreboards = (*own, *others, self._bypass)
        self.reset()

    def reset(self) -> None:
        # By decision: the settings and the host's level that it was shown with, and the duty seen.
        self._duties: dict[int, tuple[Settings, int, int | None]] = {}

    def check(self, frame: ShownFrame, is_lit: bool) -> None:
        settings, decision = frame.design.settings.effective(), frame.expected.decision
        active = [each for each in self.scoreboards if each.applies(settings, decision)]
        active = active or [self._bypass]
        has_references = self._has_gamma_bus and active[0].performs(
            "gamma_references", not_written=not frame.references_known
        )
        shown = self._as_measured(frame, settings, is_lit)
        for scoreboard in active:
            _compare_with_model(scoreboard, frame, has_references)
        for scoreboard in active:
            scoreboard.check_promises(shown)

    def _as_measured(self, frame: ShownFrame, settings: Settings, is_lit: bool) -> Shown:
        expected, cause = frame.expected, frame.expected.decision.cause
        on_pins = frame.code if frame.duty is None else frame.duty
        duty = on_pins if is_lit and frame.has_own_code else None
        last_duty, host_level = None, expected.host_level
        if cause is not None:
            last = self._duties.get(cause.number - 1, (settings, 0, None))
            last_duty = last[2] if cause.fits(*last[:2]) and cause.run > 1 else None
            own = duty if expected.duty == cause.duty else None
            self._duties = {cause.number - 1: last, cause.number: (settings, host_level, own)}
        rows = 0 if frame.ran_empty else len(frame.wanted_pixels)
        return Shown(
            frame.index,
            expected.number,
            settings,
            frame.pixels[:0] if expected.source is None else expected.source,
            frame.pixels[:rows],
            frame.pixels,
            expected.decision,
            duty,
            last_duty,
            frame.references if frame.references_known else None,
            frame.leds if frame.leds_known else None,
            expected.host_level if frame.leds is None else frame.leds_host_level,
        )


def _compare_with_model(scoreboard: Scoreboard, frame: ShownFrame, has_references: bool) -> None:
    expected, index, sync = frame.expected, frame.index, frame.observed.sync
    if frame.has_own_code:
        scoreboard.compare("backlight_code", expected.pin_duty, frame.code, index, sync)
    if frame.duty is not None:
        scoreboard.compare("duty on pwm", expected.pin_duty, frame.duty, index, sync)
    if has_references:
        scoreboard.compare("gamma references", expected.references, frame.references, index, sync)
    if has_references and expected.compensation == "gamma":
        wanted = references(frame.design.settings.effective(), expected.duty)
        scoreboard.compare(f"references at duty {expected.duty}", wanted, frame.references, index)
    # Last, so that a wrong duty is reported before the pixels that follow from it.
    if rows := len(frame.wanted_pixels):
        scoreboard.compare_pixels("output", frame.wanted_pixels, frame.pixels[:rows], index)
