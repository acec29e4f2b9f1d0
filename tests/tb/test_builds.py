import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tb.builds import SMALL_SIZE, baseline_for, can_run, within
from tb.catalog import FULL, small
from tb.sequences.random_settings import random_algorithms
from tcon_spec.blocks import blocks_used
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES

SEEDS = st.integers(0, 2**32)


def algorithms(seed):
    return PROFILES["bypass"].changed(**random_algorithms(np.random.default_rng(seed)))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(SEEDS, st.sampled_from([1, 2, 4]), st.sampled_from([(64, 16), (128, 72), (1920, 1080)]))
def test_any_build_that_takes_small_frames_has_a_baseline_that_it_can_run(seed, links, size):
    build = design_for(algorithms(seed).changed(video={"links": links}), size)
    baseline = baseline_for(build)
    assert (baseline.raster.width, baseline.raster.height) == SMALL_SIZE
    assert can_run(build, baseline.settings) and baseline.blocks == build.blocks


@settings(max_examples=50, deadline=None, derandomize=True)
@given(SEEDS, SEEDS)
def test_settings_fitted_to_a_build_use_only_its_blocks(build_seed, seed):
    build, wanted = design_for(algorithms(build_seed)), algorithms(seed)
    assert blocks_used(within(build, wanted)) <= build.blocks
    assert within(build, build.settings) == build.settings
    assert within(FULL, wanted) == wanted


def test_the_default_build_is_its_own_baseline_and_a_tiny_build_has_none():
    assert baseline_for(FULL) == FULL
    assert baseline_for(small("bypass", (32, 4))) is None


def test_the_default_build_has_the_backlight_of_the_full_profile():
    assert FULL.settings.backlight == PROFILES["full"].backlight


def protections(settings):
    backlight, video = settings.backlight, settings.video
    light = backlight.clip_limit, backlight.dwell_frames, backlight.floor, backlight.delay_quarters
    return video.fail_safe, settings.panel.dc_balance, *light


@pytest.mark.parametrize("profile", PROFILES)
def test_tests_start_from_the_defaults_that_a_profile_ships(profile):
    shipped = protections(PROFILES[profile])
    assert protections(small(profile).settings) == shipped
    assert (
        protections(baseline_for(design_for(PROFILES[profile], (1920, 1080))).settings) == shipped
    )


def test_tests_start_from_a_builds_own_protections():
    assert protections(FULL.settings) == (True, True, 32, 60, 128, 3)
    own = PROFILES["quality-dimming"].changed(
        video={"fail_safe": False},
        panel={"dc_balance": False},
        backlight={"clip_limit": 80, "dwell_frames": 40, "floor": 77, "delay_quarters": 1},
    )
    baseline = baseline_for(design_for(own, (128, 72)))
    assert protections(baseline.settings) == (False, False, 80, 40, 77, 1)
