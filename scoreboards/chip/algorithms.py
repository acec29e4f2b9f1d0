"""One frame's pixels, duty and references, counted under each algorithm that touched it."""

from dataclasses import dataclass

import numpy as np

from models.gamma_references import references
from models.pipeline import Output
from models.pixels import Integers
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
    is_torn: bool  # a reset of the memory may have lost the stored picture's last words
    # The rows that can be predicted. A fault may make them fewer, or partly black.
    wanted_pixels: Pixels
    index: int  # among the pictures that have left the pins
    was_covered: bool = False  # black frames kept some or all of its picture from the panel
    leds: Integers | None = None  # in the LED chips as the frame began, by row and column
    leds_known: bool = False  # no update of the chips was under way

    @property
    def number(self) -> int:
        return self.observed.number

    @property
    def pixels(self) -> Pixels:
        return self.observed.pixels


class AlgorithmFrames(Scoreboard):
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


class Bypass(AlgorithmFrames):
    """For a frame that no algorithm touches."""

    name = "bypass"


class GammaDimmingFrames(AlgorithmFrames):
    name = "gamma-dimming"

    def applies(self, settings: Settings, expected: Output) -> bool:
        return "gamma" in (expected.compensation, settings.backlight.compensation)

    def check_claims(self, frame: ShownFrame, settings: Settings) -> None:
        """The part holds the references of the very duty that is on the pin."""
        backlight, duty = settings.backlight, frame.duty
        unscaled = backlight.brightness == 255 and duty is not None and duty > backlight.floor
        if duty and unscaled and frame.references_known and frame.expected.compensation == "gamma":
            what = f"references at duty {duty}"
            self.compare(what, references(settings, duty), frame.references, frame.index)


class DataDimmingFrames(AlgorithmFrames):
    name = "data-dimming"

    def applies(self, settings: Settings, expected: Output) -> bool:
        by_threshold = settings.backlight.policy == "threshold"
        return expected.compensation == "luma" or (
            by_threshold and settings.backlight.compensation != "gamma"
        )


class RegionDimmingFrames(AlgorithmFrames):
    name = "region-dimming"

    def applies(self, settings: Settings, expected: Output) -> bool:
        return settings.backlight.policy == "regions" or settings.contrast.strength > 0


class ColorCorrectionFrames(AlgorithmFrames):
    name = "color-correction"

    def applies(self, settings: Settings, expected: Output) -> bool:
        return settings.color.method != "off" or settings.panel.bits == 6

    def check_claims(self, frame: ShownFrame, settings: Settings) -> None:
        if settings.panel.bits == 6:
            used = int(np.count_nonzero(frame.pixels & 3))
            self.compare("sub-pixels that use a 6-bit panel's low pins", 0, used, frame.index)


class OledCareFrames(AlgorithmFrames):
    name = "oled-care"

    def applies(self, settings: Settings, expected: Output) -> bool:
        narrowed = (expected.low, expected.high) != (0, 255)
        return narrowed or settings.oled.max_shift > 0 or settings.oled.sharpen > 0

    def check_claims(self, frame: ShownFrame, settings: Settings) -> None:
        """No output leaves the range, not even in the rows of a broken frame."""
        if frame.pixels.size and settings.color.method == "off" and settings.panel.bits == 8:
            low, high = frame.expected.low, frame.expected.high
            lowest, highest = int(frame.pixels.min()), int(frame.pixels.max())
            inside, seen = low <= lowest and highest <= high, f"{lowest} to {highest}"
            self.require(
                inside, "range of the output", f"within {low} to {high}", seen, frame.index
            )


class QualityDimmingFrames(AlgorithmFrames):
    name = "quality-dimming"

    def applies(self, settings: Settings, expected: Output) -> bool:
        by_quality = settings.backlight.policy == "quality" and not settings.zones.enabled
        return by_quality or expected.compensation == "channel"


class ZoneDimmingFrames(AlgorithmFrames):
    """The scoreboard `leds` checks the levels, which follow the backlight-off bit too."""

    name = "zone-dimming"

    def applies(self, settings: Settings, expected: Output) -> bool:
        return expected.compensation == "zones"


ALGORITHMS: tuple[type[AlgorithmFrames], ...] = (
    GammaDimmingFrames,
    DataDimmingFrames,
    RegionDimmingFrames,
    ColorCorrectionFrames,
    OledCareFrames,
    QualityDimmingFrames,
    ZoneDimmingFrames,
)
