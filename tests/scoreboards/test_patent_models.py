"""The scoreboards on transactions made from the whole pipeline's model, with no simulator."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from cocotbext.tcon import Frame, GammaLatch, PwmPeriod
from models.pipeline import run
from models.pwm import high_clocks
from scoreboards.alignment import Tolerance
from scoreboards.base import CheckFailed
from scoreboards.profiles import SCOREBOARD_OF_PROFILE
from tb.catalog import small
from tb.pictures import flat, noise, scene
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES

SIZE = 12, 6
PERIOD, FRAME = 300, 1200


def played(profile, pictures, sections=None, change=lambda output: output, late=None, **options):
    design = small(profile, pictures[0].shape[1::-1], **sections or {})
    options = {"lag": design.lag, "keep_going": True} | options
    board = SCOREBOARD_OF_PROFILE[profile](design.settings, **options)
    pad = (0, 0), (0, design.raster.width - pictures[0].shape[1]), (0, 0)
    late, levels = design.settings.backlight.delay_quarters if late is None else late, []
    for index, output in enumerate(map(change, run(design, [np.pad(p, pad) for p in pictures]))):
        start = FRAME * index
        if output.references:
            board.latch(GammaLatch(start - 50, output.references, 38))
        board.picture(pictures[index])
        board.frame(Frame(output.pixels[:, : pictures[0].shape[1]], start + 20, start + 700))
        levels = [levels[-1] if index else output.pin_level] * late + [output.pin_level] * (
            4 - late
        )
        for time, level in zip(range(start, start + FRAME, PERIOD), levels, strict=True):
            board.period(PwmPeriod(time, PERIOD, high_clocks(level, PERIOD)))
    return board


def some(**values):
    return st.fixed_dictionaries({}, optional=values)


def three(values):
    return st.tuples(values, values, values)


one_of = st.sampled_from
DIMMING = {
    "floor": st.integers(1, 255),
    "step_frames": st.integers(1, 4),
    "dwell_frames": st.integers(0, 3),
    "brightness": one_of([255, 0, 100]),
}
SHARES = {"high_threshold": one_of([0.02, 0.2]), "low_threshold": one_of([0, 0.001])}
PANEL = some(gamma=st.floats(1, 3))
SETTINGS = {
    "gamma-dimming": {"backlight": some(**DIMMING, **SHARES), "panel": PANEL},
    "data-dimming": {
        "backlight": some(**DIMMING, **SHARES, compensation=st.just("channel")),
        "panel": PANEL,
    },
    "region-dimming": {
        "backlight": some(
            **DIMMING,
            hold=one_of(["none", "flag"]),
            statistic=one_of(["mode", "mean"]),
            compensation=st.just("channel"),
        ),
        "contrast": some(strength=st.integers(0, 16)),
    },
    "color-correction": {
        "color": some(
            method=one_of(["table", "interpolate"]),
            frc=one_of(["spatial", "off"]),
            boundary=three(st.integers(1, 254)),
            offset=three(st.integers(-63, 63)),
            offset_above=three(st.integers(-63, 63)),
            order_below=three(st.integers(1, 4)),
        ),
        "panel": some(bits=st.just(6)),
    },
    "oled-care": {"oled": some(max_shift=st.integers(1, 63), sharpen=st.integers(0, 16))},
    "quality-dimming": {
        "backlight": some(**DIMMING, psnr=st.floats(25, 50), clip_limit=st.integers(0, 40)),
        "panel": PANEL,
    },
}


@pytest.mark.parametrize("profile", SETTINGS)
@settings(max_examples=15, phases=[Phase.generate])
@given(st.data(), st.integers(0, 999), st.booleans(), one_of([12, 11]))
def test_the_model_keeps_every_promise_under_any_settings(profile, data, seed, buffered, width):
    sections = data.draw(st.fixed_dictionaries(SETTINGS[profile]))
    rng = np.random.default_rng(seed)
    pictures = [*[scene((width, 6), rng)] * 4, *(scene((width, 6), rng) for _ in range(3))]
    board = played(profile, pictures, sections | {"frame_buffer": {"enabled": buffered}})
    board.finish()
    periods = 28 - board.settings.backlight.delay_quarters  # those before the first frame's light
    assert board.compared.pixels == 7 * 6 * width and board.compared.pwm_periods == periods


def dim_pictures():
    return [noise(SIZE, np.random.default_rng(seed), 10, 100 + 30 * seed) for seed in range(4)]


@pytest.mark.parametrize(
    ("check", "change"),
    [
        ("pixels", lambda output: replace(output, pixels=output.pixels ^ 1)),
        ("duty of the frame", lambda output: replace(output, pin_level=output.pin_level - 255)),
    ],
)
@pytest.mark.parametrize("profile", SETTINGS)
def test_a_step_of_error_fails_unless_it_is_tolerated(profile, check, change):
    with pytest.raises(CheckFailed, match=check):
        played(profile, dim_pictures(), change=change).finish()
    tolerance = Tolerance(greys=1, duty=1, codes=4)
    played(profile, dim_pictures(), change=change, tolerance=tolerance).finish()


def dark_for(periods):
    board = played("data-dimming", dim_pictures())
    board.periods[:periods] = [replace(each, high_ns=0) for each in board.periods[:periods]]
    return board


def test_the_first_picture_may_be_scanned_in_the_dark():
    board = dark_for(3)
    board.finish()
    assert board.skipped == {"frame_duty.backlight_off": 1} and board.compared.pwm_periods == 12


@pytest.mark.parametrize("periods", [2, 6, 16])
def test_a_backlight_that_comes_on_at_another_time_fails(periods):
    with pytest.raises(CheckFailed, match="duty of"):
        dark_for(periods).finish()


@pytest.mark.parametrize("late", [0, 2, 4])
def test_a_light_that_does_not_keep_its_delay_fails(late):
    with pytest.raises(CheckFailed, match="duty of a PWM period"):
        played("quality-dimming", dim_pictures(), late=late).finish()


def test_a_pwm_of_eight_bits_passes_at_a_lowered_brightness():
    def rounded(output):
        return replace(output, pin_level=255 * output.pin_duty)

    played("data-dimming", dim_pictures(), {"backlight": {"brightness": 77}}, rounded).finish()


def test_references_may_be_late_only_by_the_tolerance():
    strict, lenient = (
        played("gamma-dimming", dim_pictures(), tolerance=Tolerance(ns=ns)) for ns in (29, 30)
    )
    for board in (strict, lenient):
        board.latches[:] = [replace(each, time_ns=each.time_ns + 100) for each in board.latches]
    lenient.finish()
    with pytest.raises(CheckFailed, match="references during the picture"):
        strict.finish()


@pytest.mark.parametrize("lag", [0, 2])
def test_the_wrong_lag_fails(lag):
    with pytest.raises(CheckFailed, match="duty of the frame"):
        played("data-dimming", dim_pictures(), lag=lag).finish()


def test_the_first_wrong_frame_fails_at_once():
    def darker(output):
        return replace(output, pixels=output.pixels // 2)

    with pytest.raises(CheckFailed, match=r"pixels at frame 0, pixel \(0, 0\)"):
        played("oled-care", dim_pictures(), change=darker, keep_going=False)


def test_a_picture_may_stay_in_the_frame_store_only_if_the_test_says_so():
    boards = [
        played("oled-care", dim_pictures(), {"frame_buffer": {"enabled": True}}) for _ in "ab"
    ]
    for board in boards:
        board.picture(flat(SIZE, 9))
    boards[0].finish(stored=1)
    with pytest.raises(CheckFailed, match="frames that came out: expected 5, got 4"):
        boards[1].finish()


@pytest.mark.parametrize(
    ("check", "change"),
    [
        ("PSNR as shown", lambda output: replace(output, pixels=output.pixels.clip(0, 200))),
        ("light kept", lambda output: replace(output, pixels=output.source)),
    ],
)
def test_quality_dimming_is_held_to_its_promises(check, change):
    with pytest.raises(CheckFailed, match=check):
        played(
            "quality-dimming", dim_pictures()[:1] * 3, {"backlight": {"floor": 26}}, change
        ).finish()


def replayed_to(profile, pictures, built, promised):
    """The pins of a design with one set of backlight settings, checked against another."""
    design = small(profile, SIZE, backlight=built)
    outputs = run(design, pictures)
    return played(profile, pictures, {"backlight": promised}, lambda _: next(outputs))


def test_a_design_that_clips_past_the_limit_fails():
    lamp = flat(SIZE, 20)
    lamp[2, 3, 1] = 200
    limited = {"psnr": 25.0, "clip_limit": 32, "floor": 26}
    (sound := replayed_to("quality-dimming", [lamp] * 3, limited, limited)).finish()
    assert sound.counts["clip limit"] == 2 * lamp.size // 3
    with pytest.raises(CheckFailed, match=r"clip limit \(2\)"):
        replayed_to("quality-dimming", [lamp] * 3, limited | {"clip_limit": 35}, limited).finish()


@pytest.mark.parametrize("built", [2, 9])
@pytest.mark.parametrize("profile", [name for name in SETTINGS if name.endswith("dimming")])
def test_a_design_that_falls_too_soon_or_too_late_fails(profile, built):
    pictures = [flat(SIZE, 250), *[flat(SIZE, 20)] * 8]
    promised = {"dwell_frames": 3, "step_frames": 1}
    (sound := replayed_to(profile, pictures, promised, promised)).finish()
    assert sound.counts["dwell"] == len(pictures) - sound.lag
    with pytest.raises(CheckFailed, match=r"dwell \("):
        replayed_to(profile, pictures, promised | {"dwell_frames": built}, promised).finish()


def test_a_6_bit_panel_must_leave_its_low_pins_alone():
    def noisy(output):
        return replace(output, pixels=output.pixels | 1)

    with pytest.raises(CheckFailed, match="low pins"):
        played("color-correction", dim_pictures(), {"panel": {"bits": 6}}, noisy).finish()


@pytest.mark.parametrize("profile", SETTINGS)
def test_comparing_nothing_fails(profile):
    with pytest.raises(CheckFailed, match="expected at least 1, got 0"):
        SCOREBOARD_OF_PROFILE[profile](PROFILES[profile]).finish(stored=0)


@pytest.mark.parametrize(
    ("chosen", "options", "words"),
    [
        (PROFILES["oled-care"], {}, "lack threshold.*also use oled_range"),
        (PROFILES["data-dimming"].changed(video={"bypass": True}), {}, "lack threshold"),
        (PROFILES["data-dimming"], {"lag": -1}, "lag"),
        (PROFILES["data-dimming"], {"tolerance": -1}, "tolerance"),
    ],
)
def test_what_cannot_be_checked_is_refused(chosen, options, words):
    with pytest.raises(InputError, match=words):
        SCOREBOARD_OF_PROFILE["data-dimming"](chosen, **options)


def test_a_models_package_that_hides_ours_is_named(tmp_path):
    (tmp_path / "models").mkdir()
    (tmp_path / "models/__init__.py").touch()
    command = [sys.executable, "-c", "import scoreboards.data_dimming"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert f"{tmp_path}/models/__init__.py hides; rename yours" in ran.stderr
