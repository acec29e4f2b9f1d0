"""Cover points on each policy: the frames that it decided on, once the duty is on the pin."""

from itertools import product

import numpy as np

from models import quality, regions
from models.luma import y601
from models.pixels import Integers
from models.threshold import threshold_counts
from tb.coverage.group import Group, choices
from tb.coverage.seen import Seen
from tb.needs import A_POLICY
from tcon_spec.settings import Backlight

_BESIDE_A_BOUNDARY = {
    f"b{n}{name}": (n, by) for n in range(4) for name, by in (("-1", -1), ("", 0), ("+1", 1))
}
_PSNRS = 25, 40, 50

_histogram = Group(
    "histogram",
    needs=[A_POLICY],
    run=("AAAA", "ABAB", "ABCA", "AA over a line's end", "flat frame"),
)
_threshold = Group(
    "threshold",
    needs=["threshold"],
    brightest_bin=("at low", "above low", "below high", "at high"),
    thresholds=("one", "two"),
    flags=("none set", "some set"),
)
_regions = Group(
    "regions",
    needs=["regions"],
    hold=choices(Backlight, "hold"),
    feature=tuple(_BESIDE_A_BOUNDARY),
    hold_x_feature=product(choices(Backlight, "hold"), _BESIDE_A_BOUNDARY),
    statistic=("mode", "mean", "auto took the mode", "auto took the mean"),
    mode=("single", "tied"),
)
_quality = Group(
    "quality",
    needs=["quality"],
    knee=("0", "between", "255"),
    budget=("met exactly", "missed by one", "to spare"),
    psnr=_PSNRS,
)
_clip_limit = Group(
    "clip_limit",
    needs=["quality"],
    greys=("0", "between", "off"),
    highest=("one sub-pixel", "several"),
)


def sample_decision(cause: Seen, effect: Seen) -> None:
    """`effect` is the frame whose pins showed the decision made from `cause`."""
    backlight = effect.settings.backlight
    if backlight.policy == "threshold":
        _sample_threshold(cause, effect, backlight)
    elif backlight.policy == "regions":
        _sample_regions(cause, effect, backlight)
    elif backlight.policy == "quality":
        _sample_quality(cause, effect, backlight)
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


def _sample_threshold(cause: Seen, effect: Seen, backlight: Backlight) -> None:
    counts = cause.histograms.y601
    low, high = threshold_counts(backlight, int(counts.sum()))
    places = {low: "at low", low + 1: "above low", high - 1: "below high", high: "at high"}
    _threshold.sample(
        brightest_bin=places.get(int(counts[np.flatnonzero(counts)[-1]])),
        flags="none set" if counts.max() <= low else "some set" if counts.max() >= high else None,
    )

    def at(share: float) -> int:
        return effect.duty_with(low_threshold=share, high_threshold=share)

    lower, upper = backlight.low_threshold, backlight.high_threshold
    if lower == upper:
        _threshold.sample_if(lambda: effect.code == at(upper) != at(0), thresholds="one")
    else:
        # Between the two, earlier frames decide which threshold gives the duty.
        _threshold.sample_if(
            lambda: (effect.code == at(lower)) != (effect.code == at(upper)), thresholds="two"
        )


def _sample_regions(cause: Seen, effect: Seen, backlight: Backlight) -> None:
    if len(set(backlight.levels)) < 3 or effect.code not in backlight.levels:
        return  # the pin cannot tell the regions apart
    counts = cause.histograms.y601
    feature = regions.feature_of(counts, backlight)
    for place, (boundary, by) in _BESIDE_A_BOUNDARY.items():
        if feature == backlight.boundaries[boundary] + by:
            _regions.sample(feature=place, hold_x_feature=(backlight.hold, place))
    if effect.earlier and _hold_on_the_pin(feature, effect) == backlight.hold:
        _regions.sample(hold=backlight.hold)
    mode = regions.mode_of(counts)
    taken, other = ("mode", "mean") if feature == mode else ("mean", "mode")
    if (
        effect.code
        == effect.duty_with(hold="none")
        != effect.duty_with(hold="none", statistic=other)
    ):
        _regions.sample(
            statistic=f"auto took the {taken}" if backlight.statistic == "auto" else taken,
            mode=("single", "tied")[int((counts == counts[mode]).sum() > 1)]
            if feature == mode
            else None,
        )


def _hold_on_the_pin(feature: int, effect: Seen) -> str | None:
    """Only `none` moves between two regions, and only `flag` stays put inside another."""
    is_between = regions.region_of(feature, effect.settings.backlight.boundaries) is None
    before, unheld = effect.earlier[-1].code, effect.duty_with(hold="none")
    if before == unheld:
        return None
    if effect.code == before:
        return "region" if is_between else "flag"
    return "none" if is_between else None


def _sample_quality(cause: Seen, effect: Seen, backlight: Backlight) -> None:
    counts = cause.histograms.sub_pixels
    budget = quality.error_budget(backlight.psnr, int(counts.sum()))
    spare = budget - quality.clipping_errors(counts)
    knee = quality.knee(counts, backlight.psnr, backlight.clip_limit)
    _quality.sample(knee={0: "0", 255: "255"}.get(knee, "between"))
    if knee == quality.knee(counts, backlight.psnr):
        _quality.sample(
            budget="met exactly" if 0 in spare else "missed by one" if -1 in spare else "to spare"
        )
    _sample_clip_limit(counts, effect, backlight.clip_limit)
    if backlight.psnr in _PSNRS:
        _quality.sample_if(lambda: effect.duty_shows("psnr", _PSNRS), psnr=backlight.psnr)


def _sample_clip_limit(counts: Integers, effect: Seen, limit: int) -> None:
    if limit == 255:
        _clip_limit.sample_if(lambda: effect.duty_shows("clip_limit", [32]), greys="off")
    else:
        _clip_limit.sample_if(
            lambda: effect.duty_shows("clip_limit", [255]),
            greys="between" if limit else "0",
            highest="one sub-pixel" if counts[counts > 0][-1] == 1 else "several",
        )
