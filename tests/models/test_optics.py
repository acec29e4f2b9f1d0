import math

import numpy as np
import pytest
from skimage.metrics import peak_signal_noise_ratio

from models import optics
from models.gamma_references import references
from models.pixels import GREYS
from tb.pictures import flat, noise
from tb.sequences.random_settings import random_light_curve
from tcon_spec.settings import Panel, Settings

PLAIN = Settings()


def test_dimming_scales_the_shown_greys():
    assert optics.shown_greys(PLAIN, 128) == pytest.approx(GREYS * (128 / 255) ** (1 / 2.2))


def test_a_measured_power_law_shows_as_the_formula_does():
    measured = PLAIN.changed(panel={"curve": tuple((GREYS / 255) ** 2.2)})
    assert optics.shown_greys(measured, 90)[4:] == pytest.approx(
        optics.shown_greys(PLAIN, 90)[4:], abs=0.1
    )


def test_greys_that_a_panel_shows_alike_are_no_error():
    crushed = (0.0,) * 5 + random_light_curve(np.random.default_rng(1))[5:]
    greys = optics.shown_greys(PLAIN.changed(panel={"curve": crushed}), 128)
    assert greys[:5].tolist() == [0, 1, 2, 3, 4]


def test_six_bit_white_is_white():
    assert optics.shown_greys(PLAIN.changed(panel={"bits": 6}), 255)[252] == 255


def test_the_ladder_is_right_at_its_taps_and_up_to_nine_greys_off_below_the_knee():
    errors = (optics.shown_greys(PLAIN, 128, references(PLAIN, 128)) - GREYS)[:187]
    assert abs(errors[[32, 64, 128]]).max() < 0.5
    assert round(abs(errors).max()) == 9 and abs(errors).argmax() > 128


def test_psnr_agrees_with_scikit_image():
    rng = np.random.default_rng(1)
    source, greys = noise((301, 250), rng), optics.shown_greys(PLAIN, 200)
    expected = peak_signal_noise_ratio(source.astype(float), greys[source], data_range=255)
    assert optics.psnr(source, source, greys) == pytest.approx(expected, abs=1e-4)
    assert optics.psnr(source, source, optics.shown_greys(PLAIN, 255)) == math.inf


def test_the_shown_picture_is_rounded():
    assert (optics.shown_picture(flat((2, 2), 255), optics.shown_greys(PLAIN, 179)) == 217).all()


def test_a_shift_of_15_saves_a_fifth_of_the_modelled_sticking():
    assert round(100 * optics.sticking_saved(Panel(), 15, 240), 1) == 20.3
    assert optics.oled_wear(Panel(), flat((2, 2), 240)) == pytest.approx(1 - 0.203, abs=5e-4)
