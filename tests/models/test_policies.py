import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models import quality, regions
from models.backlight import Dimming
from models.brightness import pin_duty, pin_level
from models.histogram import Histograms
from models.light_table import duty_for_knee
from models.pwm import change_time, high_clocks
from models.stepping import Stepping
from models.threshold import Threshold, threshold_counts
from tb.expected import worked_examples as examples
from tb.pictures import flat
from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES
from tcon_spec.settings import Backlight, Panel, Settings

greys = st.integers(0, 255)


def histogram(counts):
    return np.bincount(list(counts), list(counts.values()), 256).astype(np.int64)


def test_duty_of_a_knee_matches_the_worked_examples():
    duties = {knee: duty_for_knee(Panel(), knee, 26) for knee in examples.DUTY_OF_KNEE}
    assert duties == examples.DUTY_OF_KNEE


@pytest.mark.parametrize("gamma", ["1", "2", "2.2", "2.4", "3"])
def test_duty_of_a_knee_is_the_exact_ceiling(gamma):
    power, root = Fraction(gamma).as_integer_ratio()
    for knee in range(1, 256):
        duty = duty_for_knee(Panel(gamma=float(gamma)), knee, 1)
        light = Fraction(knee, 255) ** power
        assert Fraction(duty - 1, 255) ** root < light <= Fraction(duty, 255) ** root


def test_shares_are_read_as_decimals():
    # In floating point 0.07 * 100 is above 7, and 0.29 * 100 is below 29.
    assert threshold_counts(Backlight(low_threshold=0.07, high_threshold=0.07), 100) == (7, 7)
    assert threshold_counts(Backlight(low_threshold=0.29, high_threshold=0.29), 100) == (29, 29)


def test_a_flag_moves_only_at_a_threshold():
    policy = Threshold()
    counts = [6, 5, 9, 10, 6, 5]
    knees = [policy.knee(histogram({40: 10_000 - n, 200: n}), Backlight()) for n in counts]
    assert knees == [200, 40, 40, 200, 200, 40]


def test_one_threshold_sets_the_flag_at_its_own_count():
    policy, backlight = Threshold(), Backlight(low_threshold=0.001)
    knees = [policy.knee(histogram({40: 10_000 - n, 200: n}), backlight) for n in (9, 10, 9)]
    assert knees == [40, 200, 40]


def test_no_flag_gives_the_full_backlight():
    backlight = Backlight(low_threshold=0.9, high_threshold=0.9)
    assert Threshold().knee(histogram({10: 5, 20: 5}), backlight) == 255


def test_luma_hides_pure_blue_from_the_threshold_policy():
    dimming = Dimming()
    assert dimming.duty(Histograms(flat((8, 8), (0, 0, 255))), PROFILES["data-dimming"]) == 26
    assert dimming.knee == 29


@pytest.mark.parametrize("hold", examples.REGION_TARGETS)
def test_regions_match_the_worked_examples(hold):
    policy = regions.Regions()
    targets = [policy.target(grey, Backlight(hold=hold)) for grey in examples.REGION_FEATURES]
    assert targets == examples.REGION_TARGETS[hold]


def test_five_regions_exclude_their_boundaries():
    found = [regions.region_of(grey, Backlight().boundaries) for grey in range(256)]
    assert found == [0] * 64 + [None] * 33 + [1] * 63 + [None] * 31 + [2] * 65


def test_the_flag_circuit_stays_dim_on_a_cut_from_dark_to_bright():
    policy = regions.Regions()
    assert [policy.target(f, Backlight(hold="flag")) for f in (128, 30, 220)] == [191, 128, 128]


@pytest.mark.parametrize(
    ("statistic", "counts", "feature"),
    [
        ("mode", {10: 3, 90: 3, 200: 2}, 90),
        ("mean", {10: 1, 11: 9}, 10),
        ("auto", {0: 30, 100: 30, 250: 40}, 250),
        ("auto", {0: 31, 100: 30, 250: 39}, 127),
    ],
)
def test_the_feature_follows_the_statistic(statistic, counts, feature):
    assert regions.feature_of(histogram(counts), Backlight(statistic=statistic)) == feature


@given(st.dictionaries(greys, st.integers(1, 10**6), min_size=1), st.integers(250, 500))
def test_the_quality_knee_is_the_lowest_within_the_budget(counts, tenths):
    allowed = sum(counts.values()) * (255**2 / 10 ** (tenths / 100) - 0.25)

    def error(knee):
        return sum(count * (grey - knee) ** 2 for grey, count in counts.items() if grey > knee)

    knee = quality.knee(histogram(counts), tenths / 10)
    assert error(knee) <= allowed
    assert knee == 0 or error(knee - 1) > allowed


def test_a_budget_that_is_whole_is_not_rounded_below_itself():
    assert quality.error_budget(40.0, 1200) == 7503


@pytest.mark.parametrize(("targets", "duties"), examples.STEPS)
def test_stepping_matches_the_worked_examples(targets, duties):
    stepping = Stepping()
    assert [stepping.duty(target, examples.STEP_FRAMES) for target in targets] == duties


@given(st.lists(st.tuples(greys, st.integers(1, 9), st.integers(1, 8)), min_size=1))
def test_stepping_never_overshoots_and_lands_in_time(runs):
    stepping = Stepping()
    duty = stepping.duty(255, 1)
    for target, frames, step_frames in runs:
        for frame in range(1, frames + 1):
            last, duty = duty, stepping.duty(target, step_frames)
            assert duty == target or frame < step_frames
            if frame > 1:
                assert min(last, target) <= duty <= max(last, target)


def test_only_a_rise_is_taken_at_once():
    stepping = Stepping()
    duties = [stepping.duty(target, 4, rise_at_once=True) for target in (200, 100, 100, 180)]
    assert duties == [200, 175, 150, 180]


@given(st.integers(1, 255), greys, st.integers(1, 255))
def test_brightness_scales_the_duty_whatever_the_floor(duty, brightness, floor):
    settings = Settings().changed(backlight={"brightness": brightness, "floor": floor})
    assert pin_level(duty, settings) == duty * brightness
    expected = max(1, math.floor(duty * brightness / 255 + 0.5)) if brightness else 0
    assert pin_duty(duty, settings) == expected


@given(st.integers(0, 255**2), st.integers(256, 10**7))
def test_the_high_time_is_within_a_clock_of_the_level(level, period):
    assert 0 <= high_clocks(level, period) - Fraction(level * period, 255**2) < 1


@given(st.sampled_from(["threshold", "regions", "quality"]), greys, st.integers(1, 40_000))
def test_dimming_backs_off_for_the_shortest_pulse_and_no_further(policy, brightness, pulse_ns):
    backlight = {"policy": policy, "floor": 1, "levels": (1, 1, 1), "brightness": brightness}
    backlight |= {"pwm": "free", "pwm_hz": 20_000, "min_pulse_ns": pulse_ns}
    design = design_for(Settings().changed(backlight=backlight))
    duty = Dimming().duty(Histograms(flat((8, 8), 0)), design.settings)

    def pulse_of(level):
        return 1e9 * level / 255**2 * design.pwm_period / design.raster.clock_hz + 1e-3

    assert pulse_of(duty * brightness) >= pulse_ns or duty == 255
    assert pulse_of((duty - 1) * brightness) < pulse_ns + 1e9 / design.raster.clock_hz
    assert pulse_of(pin_level(duty, design.settings)) >= pulse_ns or not brightness


def test_a_shortest_pulse_that_outlasts_the_period_is_refused():
    backlight = {"pwm": "free", "pwm_hz": 20_000, "min_pulse_ns": 60_000}
    with pytest.raises(InputError, match=r"min_pulse_ns: the PWM period is only 50,000 ns"):
        design_for(Settings().changed(backlight=backlight))


@pytest.mark.parametrize(
    ("backlight", "time"),
    [
        ({}, 0.75),
        ({"pwm_multiple": 5}, 0.8),
        ({"pwm_multiple": 2}, 1),
        ({"pwm": "free", "pwm_hz": 600}, 0.8),
        ({"delay_quarters": 0}, 0),
        ({"compensation": "gamma"}, 0),
    ],
)
def test_a_delayed_light_changes_with_the_next_period(backlight, time):
    design = design_for(PROFILES["quality-dimming"].changed(backlight=backlight))
    assert change_time(design) == pytest.approx(time)
