"""What each patent's scoreboard does: one frame's pixels, duty and references, side by side."""

from dataclasses import dataclass

from models.pipeline import Output
from scoreboards.base import Scoreboard
from scoreboards.observed import ObservedFrame, Pixels
from tcon_spec.design import Design
from tcon_spec.settings import Settings


@dataclass(frozen=True)
class ShownFrame:
    """One frame time at the pins, beside what the model expects of it."""

    design: Design  # in force
    observed: ObservedFrame
    expected: Output
    whole: bool  # the input frame gave a decision
    duty: int | None  # measured on the first PWM period; None if the frame ended before that
    code: int  # on `backlight_code`
    references: tuple[int | None, ...] | None  # at the gamma buffer's outputs
    references_known: bool  # not after a reset or a jammed update, until they are written again
    # The rows that can be predicted. A fault may make them fewer, or partly black.
    wanted_pixels: Pixels
    index: int  # among the pictures that have left the pins

    @property
    def number(self) -> int:
        return self.observed.number

    @property
    def pixels(self) -> Pixels:
        return self.observed.pixels


class PatentScoreboard(Scoreboard):
    """All effects of a decision are compared on one frame, so none can come early or late."""

    def applies(self, settings: Settings, expected: Output) -> bool:
        raise NotImplementedError

    def check(self, frame: ShownFrame) -> None:
        expected, index, sync = frame.expected, frame.index, frame.observed.sync
        if rows := len(frame.wanted_pixels):
            self.compare_pixels("output", frame.wanted_pixels, frame.pixels[:rows], index)
        self.compare("backlight_code", expected.pin_duty, frame.code, index, sync)
        if frame.duty is not None:
            self.compare("duty on pwm", expected.pin_duty, frame.duty, index, sync)
        if frame.references_known:
            self.compare("gamma references", expected.references, frame.references, index, sync)
        self.check_claims(frame, frame.design.settings.effective())

    def check_claims(self, frame: ShownFrame, settings: Settings) -> None:
        """What the patent promises, checked without the model's pixels."""


class Bypass(PatentScoreboard):
    """For a frame that no algorithm touches."""

    name = "bypass"
