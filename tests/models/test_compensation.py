import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models import luma_gain
from models.gamma_references import references
from models.level_map import level_map
from models.luma import y601
from models.pixels import GREYS
from tb.expected import worked_examples as examples
from tb.pictures import flat, noise
from tb.sequences.random_settings import random_light_curve
from tcon_spec.settings import Panel, Settings

seeds = st.integers(0, 2**32)


def test_the_level_map_matches_the_worked_examples():
    levels = level_map(Panel(), 179)
    assert {grey: levels[grey] for grey in examples.LEVELS_AT_179} == examples.LEVELS_AT_179


@pytest.mark.parametrize("gamma", [1.0, 2.2, 3.0])
def test_the_level_map_gives_the_nearest_light_at_every_duty(gamma):
    light = (GREYS / 255) ** gamma
    for duty in range(1, 256):
        misses = abs(duty / 255 * light[None, :] - light[:, None])
        levels = level_map(Panel(gamma=gamma), duty)
        assert (misses[GREYS, levels] <= misses.min(axis=1) + 2 / (255 * 65536)).all()


@given(seeds, st.integers(1, 255))
def test_on_a_measured_curve_the_map_rises_and_is_the_identity_undimmed(seed, duty):
    panel = Panel(curve=random_light_curve(np.random.default_rng(seed)))
    assert np.array_equal(level_map(panel, 255), GREYS)
    levels = level_map(panel, duty)
    assert levels[0] == 0 and levels[255] == 255 and (np.diff(levels) >= 0).all()


def test_the_luma_gain_matches_the_worked_example():
    before, after = examples.LUMA_GAIN_AT_128
    result = luma_gain.compensate(flat((1, 1), before), level_map(Panel(), 128))
    assert tuple(result[0, 0]) == after


def test_the_luma_gain_is_within_a_code_of_the_real_one_at_every_duty():
    for duty in range(1, 256):
        levels = level_map(Panel(), duty)
        real = np.minimum(255, np.outer(levels[1:] / GREYS[1:], GREYS))
        table = luma_gain.gain_table(levels)
        assert abs(table[1:] - real).max() < 1
        assert np.array_equal(table[0], GREYS)


def test_the_luma_gain_is_the_identity_undimmed():
    assert (luma_gain.gain_table(GREYS) == GREYS).all()


def test_a_frame_of_many_bands_takes_each_pixels_own_gain():
    frame, levels = noise((301, 250), np.random.default_rng(1)), level_map(Panel(), 90)
    expected = luma_gain.gain_table(levels)[y601(frame)[..., None], frame]
    assert np.array_equal(luma_gain.compensate(frame, levels), expected)


@pytest.mark.parametrize("duty", examples.REFERENCES)
def test_the_references_match_the_worked_examples(duty):
    assert references(Settings(), duty) == examples.REFERENCES[duty]


@given(st.integers(1, 255), st.floats(6.6, 8.3))
def test_the_references_are_within_a_code_of_the_real_voltages(duty, common):
    settings = Settings().changed(gamma={"common": common})
    light = np.minimum(1, (np.array(settings.gamma.taps) / 255) ** 2.2 * 255 / duty)
    volts = 1 + 5.5 * np.arccos(1 - 2 * light) / np.pi
    real = 1024 / 15 * np.concatenate((common + volts[::-1], common - volts))
    assert abs(references(settings, duty) - real).max() <= 1


def test_a_normally_white_cell_has_black_furthest_from_the_common_voltage():
    settings = Settings().changed(panel={"vt_curve": ((1.5, 1.0), (3.0, 0.4), (6.0, 0.0))})
    codes = references(settings, 255)
    assert (codes[0], codes[7], codes[8], codes[15]) == (614, 922, 102, 410)
