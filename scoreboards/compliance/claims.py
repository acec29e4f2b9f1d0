"""Each patent's claims, and the cover points that show that a run has exercised them."""

from collections.abc import Sequence
from typing import NamedTuple

from models.threshold import threshold_counts
from scoreboards.compliance.scope import profile_of, timing_of
from scoreboards.compliance.verdict import CHANNELS, Verdict
from tcon_spec.settings import Settings

_NO_STORE = "the lag is not 0, so the design stores no frame"


class Claims(NamedTuple):
    """Claims that the same behaviour shows. Some behaviour is only in the description."""

    numbers: Sequence[int]
    title: str
    checks: Sequence[str] = ()
    points: Sequence[str] = ()
    excluded: str = ""  # why they do not apply to this design

    def state(self, verdict: Verdict) -> str:
        if self.excluded:
            return "does not apply"
        if any(verdict.failed[check] for check in self.checks):
            return "failed"
        return "covered" if all(verdict.covered[point] for point in self.points) else "open"


def claims_of(settings: Settings, lag: int, has_code: bool = False) -> list[Claims]:
    """has_code: the design has the pin `backlight_code`."""
    match profile_of(settings):
        case "gamma-dimming":
            return _gamma(settings, lag)
        case "data-dimming":
            return _data(settings, lag)
        case "region-dimming":
            return _regions(settings, has_code)
        case "color-correction":
            return _color(settings)
    return _oled(settings)


def _unless(applies: object, reason: str) -> str:
    return "" if applies else reason


def _threshold_points(settings: Settings, needs_band: bool = False) -> list[str]:
    """needs_band: a frame too small for a count between the thresholds leaves the claim open."""
    timing = timing_of(settings)
    low, high = threshold_counts(settings.backlight, timing.width * timing.height)
    points = ["count at the high threshold", "count one below the high threshold"]
    points += ["count at the low threshold", "first pixel decides", "last pixel decides"]
    return points + ["flag kept between the thresholds"] * (needs_band or high > low + 1)


def _common(pwm: int, stored: int, lag: int) -> list[Claims]:
    points = ["duty at the floor", "full duty"]
    own = ["frame shown with its own decision"]
    return [
        Claims([pwm], "PWM dimming", ["PWM", "steady duty"], points),
        Claims([stored], "Frame buffer", ["frames", "duty"], own, _unless(lag == 0, _NO_STORE)),
    ]


def _gamma(settings: Settings, lag: int) -> list[Claims]:
    whole = ["frames", "duty", "references", "pixels unchanged"]
    moved, steps = ["references moved"], ["step up", "step down", "last step"]
    one_step = _unless(settings.backlight.step_frames > 1, "backlight.step_frames is 1")
    points = _threshold_points(settings, needs_band=True)
    return [
        Claims(
            [1, 2, 5], "A histogram sets duty and references", whole, ["coloured picture", *moved]
        ),
        Claims([3], "References for each duty", ["references"], [*moved, "tap fully open"]),
        Claims([6], "Two thresholds", ["duty"], points),
        Claims([7], "Stepping", ["duty"], steps, one_step),
        Claims([9], "References on a bus", ["protocol", "steady references"], moved),
        *_common(8, 4, lag),
    ]


def _data(settings: Settings, lag: int) -> list[Claims]:
    whole, raised = ["frames", "protocol", "duty", "compensation"], ["pixels raised"]
    saturation = [f"{channel} saturates" for channel in CHANNELS]
    return [
        Claims([1, 5], "A histogram sets duty and map", whole, ["coloured picture", *raised]),
        Claims([3, 7], "A map for each duty", ["compensation"], [*raised, "full duty"]),
        Claims([4, 8], "Remapping", ["compensation"], saturation),
        Claims([6], "One threshold", ["duty"], _threshold_points(settings)),
        *_common(9, 2, lag),
    ]


def _regions(settings: Settings, has_code: bool) -> list[Claims]:
    backlight, duty = settings.backlight, ["duty"]
    statistic, regions = backlight.statistic, ["low region", "middle region", "high region"]
    edges = [f"statistic on boundary {each}" for each in backlight.boundaries]
    by_statistic, by_hold = (
        f"backlight.statistic is {statistic}",
        f"backlight.hold is {backlight.hold}",
    )
    shares = ["mode with exactly its share", "mode one pixel short of its share"]
    no_flag = _unless(backlight.hold == "flag", by_hold)
    stretch = ["contrast", "colour differences", "monotonic stretch"]
    return [
        Claims([1, 15], "Regions", ["frames", "protocol", *duty], [*regions, "coloured picture"]),
        Claims(
            [2, 6, 19, 20, 21], "A level for each region", ["PWM", "steady duty", *duty], regions
        ),
        Claims(
            [3],
            "The mode",
            duty,
            ["mode decides", "tied mode"],
            _unless(statistic != "mean", by_statistic),
        ),
        Claims([4], "The mean", duty, ["mean decides"], _unless(statistic != "mode", by_statistic)),
        Claims(
            [5, 14],
            "The choice between them",
            duty,
            shares,
            _unless(statistic == "auto", by_statistic),
        ),
        Claims(
            [7, 8],
            "Holding regions",
            duty,
            ["holding region", *edges],
            _unless(backlight.hold != "none", by_hold),
        ),
        Claims(
            [9, 11, 13, *range(22, 28)],
            "The flag",
            duty,
            ["cut between the outer regions"],
            no_flag,
        ),
        Claims([10, 12, *range(28, 37)], "Regions that keep the flag", duty, edges, no_flag),
        Claims(
            [16, 17, 18],
            "The dimming code",
            ["dimming code"],
            ["dimming code"],
            _unless(has_code, "there is no pin backlight_code"),
        ),
        Claims(
            [],
            "Contrast",
            stretch,
            ["contrast stretched"],
            _unless(settings.contrast.strength, "contrast.strength is 0"),
        ),
    ]


def _color(settings: Settings) -> list[Claims]:
    color, levels = settings.color, ["every level of every channel"]
    curve, by_method = ["correction", "2x2 blocks"], f"color.method is {color.method}"
    dither = ["2x2 blocks", "four frames", "still picture"]
    return [
        Claims([1, 2, 11, 13], "Correct, then reduce", ["frames", "protocol", *curve], levels),
        Claims(
            [3, 4, 5, 12],
            "The formula",
            curve,
            levels,
            _unless(color.method == "formula", by_method),
        ),
        Claims(
            [6, 7, 14, 15],
            "Interpolation",
            curve,
            levels,
            _unless(color.method == "interpolate", by_method),
        ),
        Claims([8, 9, 10], "Where the data is stored", excluded="the video pins do not show it"),
        Claims(
            [],
            "Frame rate control",
            dither,
            ["dithered block", "still picture"],
            _unless(color.frc != "off", "color.frc is off"),
        ),
    ]


def _oled(settings: Settings) -> list[Claims]:
    oled, ends = settings.oled, ["black raised", "white lowered"]
    tries = [*(f"sharpened, try {n + 1}" for n in range(oled.retries + 1)), "left unsharpened"]
    unsharp = _unless(oled.sharpen, "oled.sharpen is 0")
    unshifted = _unless(oled.max_shift, "oled.max_shift is 0")
    return [
        Claims(
            [1, 5], "Compress, then sharpen", ["frames", "protocol", "sharpening"], tries, unsharp
        ),
        Claims([2, 6], "Two weighted averages", ["range"], ["unequal shifts"], unshifted),
        Claims([3, 7], "Both ends move inward", ["range", "compression"], ends, unshifted),
        Claims([4, 9], "The output stays in range", ["sharpening"], tries[-1:], unsharp),
    ]
