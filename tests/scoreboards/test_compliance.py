"""The compliance judge, on recordings of numpy designs: correct ones, and ones with one bug."""

from types import SimpleNamespace

import numpy as np
import pytest

from cocotbext.tcon import Frame, GammaLatch
from models import color, contrast, frc, luma_gain, oled_range
from models.backlight import Dimming
from models.gamma_references import references
from models.level_map import level_map
from models.sharpen import sharpen
from scoreboards.base import CheckFailed
from scoreboards.compliance import Recording, Verdict, judge, sequences_for
from scoreboards.compliance.claims import claims_of
from scoreboards.compliance.color import real_curve
from scoreboards.compliance.luma import BT601, Luma
from scoreboards.compliance.recording import Sent
from scoreboards.compliance.suite import between_resets
from tb.plan import read_plan
from tcon_spec.loading import load_settings
from tcon_spec.profiles import PATENT_OF_PROFILE

TIMING = "video.timing=0.0864 32 36 40 48 16 20 22 30 +hsync +vsync"
FRAME, PICTURE = 48 * 30, 48 * 15 + 32
BAND = "backlight.high_threshold=0.02", "backlight.low_threshold=0.01"


def settings_of(profile, *overrides):
    return load_settings(profile, overrides=[TIMING, *overrides])


class Design:
    """The integer models, with a PWM that latches its duty. Tests replace its parts."""

    period, alignment, lag, dark_frames, first_frame = 255, "left", 1, 0, 0
    weights, rounding = (19595, 38470, 7471), 32768

    def __init__(self, settings, **changes):
        self.settings = settings
        vars(self).update(changes)

    def high(self, duty):
        return duty if self.period == 256 else -(-duty * self.period // 255)

    def luma(self, picture):
        return (picture @ np.array(self.weights) + self.rounding) >> 16

    def counted(self, lumas):
        return lumas.ravel()

    def duty(self, number, duty):
        return duty

    def spoil(self, number, pixels):
        return pixels

    def histogram(self, picture):
        return np.bincount(self.counted(self.luma(picture)), minlength=256)

    def render(self, number, picture, cause, duty):
        settings, oled = self.settings, self.settings.oled
        if settings.backlight.compensation == "luma":
            gains = luma_gain.gain_table(level_map(settings.panel, duty))
            return gains[self.luma(picture)[..., None], picture]
        if settings.backlight.compensation == "channel":
            return level_map(settings.panel, duty)[picture]
        if settings.contrast.strength and cause is not None:
            offsets = contrast.contrast_curve(self.histogram(cause), settings.contrast.strength)
            return (picture + offsets[self.luma(picture)][..., None]).clip(0, 255)
        if settings.color.method != "off":
            codes, frame = color.color_codes(settings.color), number + self.first_frame
            return frc.dither(picture, codes, settings.color.frc, settings.panel.bits, frame)
        if oled.max_shift:
            ends = 0, 255
            if cause is not None:
                lumas = (cause @ np.array([13933, 46871, 4732]) + self.rounding) >> 16
                counts = np.bincount(self.counted(lumas), minlength=256)
                ends = oled_range.oled_range(counts, oled.max_shift)
            return sharpen(oled_range.compress(picture, *ends), oled.sharpen, oled.retries, *ends)
        return picture

    def record(self, pictures):
        recording, dimming, duties = Recording(1), Dimming(), []
        for number, (sequence, picture) in enumerate(pictures):
            recording.sent.append(Sent(sequence, picture, number * FRAME))
            cause, duty = pictures[number - self.lag][1] if number >= self.lag else None, 255
            if cause is not None:
                histograms = SimpleNamespace(y601=self.histogram(cause))
                duty = self.duty(number, dimming.duty(histograms, self.settings))
            duties.append(duty * (number >= self.dark_frames))
            start = (number + (self.lag == 0)) * FRAME + 3
            pixels = self.spoil(number, self.render(number, picture, cause, duty))
            recording.frames.append(Frame(pixels, start, start + PICTURE))
            recording.latches.append(GammaLatch(start - 9, references(self.settings, duty)))
        changes = recording.levels["pwm"] = []
        for start in range(-2 * self.period, (len(pictures) + 1) * FRAME, self.period):
            high = self.high(duties[np.clip(start // FRAME - (self.lag == 0), 0, len(duties) - 1)])
            spare = self.period - high
            rise = start + {"left": 0, "centre": spare // 2, "right": spare}[self.alignment]
            changes += [(start, 0), (rise, 1), (rise + high, 0)]
        return recording

    def verdict(self, claimed=None, lag=None, seed=1, **options):
        claimed, lag = claimed or self.settings, self.lag if lag is None else lag
        parts = between_resets(sequences_for(claimed, lag, seed))
        return judge(claimed, *map(self.record, parts), lag=lag, **options)


CORRECT = [
    ("gamma-dimming", BAND, {"lag": 2, "period": 360, "dark_frames": 1}),
    ("gamma-dimming", (*BAND, "backlight.step_frames=3"), {"period": 256, "alignment": "right"}),
    ("data-dimming", (), {"weights": (77 << 8, 150 << 8, 29 << 8), "rounding": 0}),
    ("data-dimming", BAND, {"period": 510, "alignment": "centre", "lag": 0}),
    ("data-dimming", ("backlight.compensation=channel", "panel.gamma=2.6"), {"period": 720}),
    ("data-dimming", (), {"alignment": "centre"}),
    ("region-dimming", (), {"period": 256, "alignment": "centre", "rounding": 0}),
    ("region-dimming", ("backlight.hold=flag", "backlight.statistic=mode"), {}),
    ("region-dimming", ("backlight.hold=none", "backlight.statistic=mean"), {"lag": 0}),
    ("region-dimming", ("backlight.step_frames=3", "contrast.strength=16"), {}),
    ("color-correction", ("color.offset=63,-40,5", "color.order_below=2,3,4"), {"first_frame": 1}),
    (
        "color-correction",
        ("color.method=interpolate", "color.intervals=8", "color.frc=spatial"),
        {},
    ),
    ("color-correction", ("color.method=table", "panel.bits=6"), {}),
    ("color-correction", ("color.frc=off",), {}),
    ("oled-care", (), {"rounding": 0, "lag": 2}),
    ("oled-care", ("oled.max_shift=63", "oled.sharpen=16", "oled.retries=1"), {}),
    ("oled-care", ("oled.sharpen=0",), {"lag": 0}),
]


@pytest.mark.parametrize(("profile", "overrides", "changes"), CORRECT)
def test_a_correct_design_passes_and_covers_the_claims(profile, overrides, changes):
    design = Design(settings_of(profile, *overrides), **changes)
    verdict = design.verdict()
    verdict.finish()
    states = {each.title: each.state(verdict) for each in claims_of(design.settings, design.lag)}
    assert "open" not in states.values(), states
    if design.settings.backlight.policy != "off":
        assert verdict.measured["PWM"] == f"{design.period} clocks, {design.alignment}-aligned"


@pytest.mark.slow
@pytest.mark.parametrize(("profile", "overrides", "changes"), CORRECT)
def test_a_correct_design_passes_with_any_seed(profile, overrides, changes):
    for seed in range(2, 8):
        Design(settings_of(profile, *overrides), **changes).verdict(seed=seed).finish()


def without_repeats(lumas):
    """Loses a count when the bin before last is the same, as a histogram with short forwarding."""
    lumas = lumas.ravel()
    is_lost = np.append([False] * 2, (lumas[2:] == lumas[:-2]) & (lumas[2:] != lumas[1:-1]))
    return lumas[~is_lost]


@pytest.mark.parametrize(
    ("profile", "actual", "changes", "check"),
    [
        ("data-dimming", ("backlight.high_threshold=0.022",), {}, "duty"),
        ("data-dimming", ("backlight.low_threshold=0.008",), {}, "duty"),
        ("data-dimming", ("backlight.floor=28",), {}, "duty"),
        ("data-dimming", ("backlight.compensation=channel",), {}, "compensation"),
        ("data-dimming", (), {"counted": lambda lumas: lumas.ravel()[1:]}, "duty"),
        ("data-dimming", (), {"counted": lambda lumas: lumas.ravel()[:-1]}, "duty"),
        ("data-dimming", (), {"counted": without_repeats}, "duty"),
        ("data-dimming", (), {"weights": (13933, 46871, 4732)}, "duty"),
        ("data-dimming", (), {"lag": 2}, "duty"),
        ("data-dimming", (), {"dark_frames": 3}, "duty"),
        ("data-dimming", (), {"period": 1024}, "PWM"),
        ("gamma-dimming", ("backlight.step_frames=7",), {}, "duty"),
        ("gamma-dimming", ("gamma.common=7.45",), {}, "references"),
        ("region-dimming", ("backlight.boundaries=64,95,160,190",), {}, "duty"),
        ("region-dimming", ("backlight.boundaries=64,96,160,191",), {}, "duty"),
        ("region-dimming", ("backlight.mode_share=0.402",), {}, "duty"),
        ("region-dimming", ("backlight.hold=flag",), {}, "duty"),
        ("region-dimming", ("contrast.strength=7",), {}, "contrast"),
        ("color-correction", ("color.frc=spatial",), {}, "four frames"),
        ("color-correction", ("color.order_above=1,4,4",), {}, "correction"),
        ("color-correction", ("color.frc=off",), {}, "2x2 blocks"),
        ("oled-care", ("oled.max_shift=13",), {}, "range"),
        ("oled-care", (), {"counted": lambda lumas: lumas.ravel()[:-1]}, "range"),
        ("oled-care", ("oled.sharpen=7",), {}, "sharpening"),
        ("oled-care", ("oled.retries=1",), {}, "sharpening"),
    ],
)
def test_a_bug_fails_the_check_that_names_it(profile, actual, changes, check):
    band = BAND * (profile in ("data-dimming", "gamma-dimming"))
    design = Design(settings_of(profile, *band, *actual), **changes)
    verdict = design.verdict(settings_of(profile, *band), lag=1)
    assert verdict.failed[check]
    with pytest.raises(CheckFailed, match=f"{check} in frame"):
        verdict.finish()


@pytest.mark.parametrize("profile", ["data-dimming", "gamma-dimming", "region-dimming"])
def test_one_wrong_decision_is_one_failure(profile):
    design = Design(settings_of(profile), duty=lambda number, duty: 77 if number == 20 else duty)
    (failure,) = design.verdict().failures
    assert (failure.check, failure.shown.number) == ("duty", 20)
    assert "got 77; in frame 19 the " in failure.text


def test_a_wrong_pixel_is_shown_with_its_input():
    def spoil(number, pixels):
        pixels[5, 7, 2] += 9 * (number == 2)
        return pixels

    failure = Design(settings_of("data-dimming"), spoil=spoil).verdict().failures[0]
    assert "pixel (7, 5) with input (120, 120, 120) at duty 49: expected blue" in failure.text


def test_a_stretch_of_the_designs_own_must_keep_hue_and_order():
    def stretched(gains, flip=1):
        def render(number, picture, cause, duty):
            change = flip * (picture @ np.array(BT601) - 128)[..., None] * gains
            return picture if cause is None else (picture + change).round().clip(0, 255)

        return Design(settings_of("region-dimming"), render=render)

    assert set(stretched(0.5).verdict().failed) == {"contrast"}
    assert stretched(0.5).verdict(own_stretch=True).passed
    assert set(stretched([0.5, 0.5, 0]).verdict(own_stretch=True).failed) == {"colour differences"}
    assert set(stretched(1.5, -1).verdict(own_stretch=True).failed) == {"monotonic stretch"}


def test_missing_frames_and_an_empty_run_fail():
    settings = settings_of("oled-care")
    recording = Design(settings).record(between_resets(sequences_for(settings))[1])
    del recording.frames[1]
    assert judge(settings, recording).failed == {"frames": 1}
    assert not Verdict().passed


def test_the_luma_bounds_hold_for_any_weights_and_are_exact_for_grey():
    rng = np.random.default_rng(1)
    picture = rng.integers(0, 256, (64, 64, 3), np.uint8)
    luma = Luma(picture)
    for weights in ((77, 150, 29), (76, 151, 29), (76, 150, 30)):
        for rounding in (0, 128):
            found = (picture @ np.array(weights) + rounding) >> 8
            assert ((luma.low <= found) & (found <= luma.high)).all()
    greys = Luma(np.arange(256, dtype=np.uint8).repeat(3).reshape(16, 16, 3))
    assert greys.is_exact and (greys.fewest == 1).all()


def test_the_real_curve_gives_the_worked_example():
    red, _, blue = real_curve(settings_of("color-correction").color)[[80, 130, 208, 255]].T
    assert red == pytest.approx([323, 524.9, 837.6, 1020], abs=0.05)
    assert blue == pytest.approx([317, 515.1, 826.4, 1020], abs=0.05)


@pytest.mark.parametrize(("profile", "patent"), PATENT_OF_PROFILE.items())
def test_every_claim_of_the_plan_is_listed_once(profile, patent):
    (section,) = (each for each in read_plan() if each.title.startswith(patent))
    listed = sorted(n for each in claims_of(settings_of(profile), 1) for n in each.numbers)
    assert listed == [n for n in range(1, section.claims + 1) if n not in section.cancelled]
