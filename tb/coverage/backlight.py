"""Cover points on the backlight: the duty on the pin, and the frames that decided it."""

import numpy as np

from models import quality, regions
from models.luma import y601
from models.threshold import threshold_counts
from tb.coverage.group import Group, choices
from tb.coverage.seen import Seen
from tcon_spec.settings import Backlight

_DIMMING_POLICIES = ("threshold", "regions", "quality")
_BESIDE_A_BOUNDARY = {
    f"b{n}{name}": (n, by) for n in range(4) for name, by in (("-1", -1), ("", 0), ("+1", 1))
}

_backlight = Group(
    "backlight",
    policy=choices(Backlight, "policy"),
    compensation=choices(Backlight, "compensation"),
    code=("off", "floor", "between", "full"),
    pwm=choices(Backlight, "pwm"),
    brightness=("off", "lowered", "full"),
    crosses=[("policy", "compensation"), ("code", "pwm")],
)
_stepping = Group(
    "stepping",
    policy=_DIMMING_POLICIES,
    move=("fall", "still", "rise"),
    stepped=(False, True),
    crosses=[("policy", "move", "stepped")],
)
_histogram = Group("histogram", run=("AAAA", "ABAB", "ABCA", "AA over a line's end", "flat frame"))
_threshold = Group(
    "threshold",
    brightest_bin=("at low", "above low", "below high", "at high"),
    thresholds=("one", "two"),
    flags=("none set", "some set"),
)
_regions = Group(
    "regions",
    hold=choices(Backlight, "hold"),
    feature=_BESIDE_A_BOUNDARY,
    statistic=("mode", "mean", "auto took the mode", "auto took the mean"),
    mode=("single", "tied"),
    crosses=[("hold", "feature")],
)
_quality = Group(
    "quality",
    knee=("0", "between", "255"),
    budget=("met exactly", "missed by one", "to spare"),
    psnr=(25, 40, 50),
)


def sample_duty(seen: Seen) -> None:
    backlight, code = seen.settings.backlight, seen.pin("backlight_code")
    _backlight.sample(
        policy=backlight.policy,
        compensation=seen.matched.compensation,
        code={backlight.floor: "floor", 0: "off", 255: "full"}.get(code, "between"),
        pwm=backlight.pwm,
        brightness={0: "off", 255: "full"}.get(backlight.brightness, "lowered"),
    )


def sample_decision(cause: Seen, effect: Seen) -> None:
    """`effect` is the frame whose pins showed the decision made from `cause`."""
    backlight = effect.settings.backlight
    change = effect.pin("backlight_code") - cause.pin("backlight_code")
    _stepping.sample(
        policy=backlight.policy,
        move=("fall", "still", "rise")[np.sign(change) + 1],
        stepped=backlight.step_frames > 1,
    )
    if backlight.policy == "threshold":
        _sample_threshold(cause, backlight)
    elif backlight.policy == "regions":
        _sample_regions(cause, backlight)
    elif backlight.policy == "quality":
        _sample_quality(cause, backlight)
    if backlight.policy != "off":
        _sample_runs(cause)


def _sample_runs(cause: Seen) -> None:
    luma = y601(cause.source)
    a, b, c, d = (luma[:, n : luma.shape[1] - 3 + n or None] for n in range(4))
    runs = {
        "AAAA": luma.shape[1] > 3 and ((a == b) & (a == c) & (a == d)).any(),
        "ABAB": luma.shape[1] > 3 and ((a != b) & (a == c) & (b == d)).any(),
        "ABCA": luma.shape[1] > 3 and ((a != b) & (a != c) & (b != c) & (a == d)).any(),
        "AA over a line's end": (luma[:-1, -1] == luma[1:, 0]).any(),
        "flat frame": np.ptp(luma) == 0,
    }
    for run, present in runs.items():
        if present:
            _histogram.sample(run=run)


def _sample_threshold(cause: Seen, backlight: Backlight) -> None:
    counts = cause.histograms.y601
    low, high = threshold_counts(backlight, int(counts.sum()))
    places = {low: "at low", low + 1: "above low", high - 1: "below high", high: "at high"}
    _threshold.sample(
        brightest_bin=places.get(int(counts[np.flatnonzero(counts)[-1]])),
        thresholds="one" if backlight.low_threshold == backlight.high_threshold else "two",
        flags="none set" if counts.max() <= low else "some set" if counts.max() >= high else None,
    )


def _sample_regions(cause: Seen, backlight: Backlight) -> None:
    counts = cause.histograms.y601
    feature = regions.feature_of(counts, backlight)
    for place, (boundary, by) in _BESIDE_A_BOUNDARY.items():
        if feature == backlight.boundaries[boundary] + by:
            _regions.sample(hold=backlight.hold, feature=place)
    mode = regions.mode_of(counts)
    if mode != regions.mean_of(counts):  # or the choice could not have shown
        taken = "mode" if feature == mode else "mean"
        _regions.sample(
            statistic=f"auto took the {taken}" if backlight.statistic == "auto" else taken,
            mode=("single", "tied")[int((counts == counts[mode]).sum() > 1)]
            if feature == mode
            else None,
        )


def _sample_quality(cause: Seen, backlight: Backlight) -> None:
    counts = cause.histograms.sub_pixels
    spare = quality.error_budget(backlight.psnr, int(counts.sum())) - quality.clipping_errors(
        counts
    )
    _quality.sample(
        knee={0: "0", 255: "255"}.get(quality.knee(counts, backlight.psnr), "between"),
        budget="met exactly" if 0 in spare else "missed by one" if -1 in spare else "to spare",
        psnr=backlight.psnr,
    )
