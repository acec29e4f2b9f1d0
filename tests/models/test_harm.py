import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skimage.color import deltaE_ciede2000, xyz2lab
from skimage.color.colorconv import xyz_from_rgb

from models.color_difference import ciede2000
from models.harm import Harm, HarmMeter, color_shift
from tb.pictures import flat, noise
from tcon_flow.inputs.pictures import read_picture
from tcon_flow.inputs.samples import sample_path
from tcon_spec.settings import Panel

UNDIMMED = np.arange(256.0)


def reference_shift(source, shown, gamma=2.2):
    """Every pixel, by scikit-image."""
    labs = (xyz2lab((picture / 255) ** gamma @ xyz_from_rgb.T) for picture in (source, shown))
    shifts = np.sort(deltaE_ciede2000(*labs), axis=None)
    return shifts[-1 - shifts.size // 1000]


# From the test data of Sharma, Wu and Dalal (2005). The last two lie either side of a jump in hue.
@pytest.mark.parametrize(
    ("first", "second", "published"),
    [
        ((50, 2.6772, -79.7751), (50, 0, -82.7485), 2.0425),
        ((50, -1.3802, -84.2814), (50, 0, -82.7485), 1.0),
        ((50, 0, 0), (50, -1, 2), 2.3669),
        ((50, 2.5, 0), (73, 25, -18), 27.1492),
        ((50, 2.49, -0.001), (50, -2.49, 0.0009), 7.1792),
        ((50, 2.49, -0.001), (50, -2.49, 0.0011), 7.2195),
    ],
)
def test_ciede2000_gives_the_published_values(first, second, published):
    for pair in ((first, second), (second, first)):
        assert ciede2000(*map(np.array, pair)) == pytest.approx(published, abs=1e-4)


def test_ciede2000_agrees_with_scikit_image():
    first, second = np.random.default_rng(1).uniform((0, -110, -110), (100, 110, 110), (2, 9999, 3))
    assert ciede2000(first.T, second.T) == pytest.approx(deltaE_ciede2000(first, second), abs=1e-6)


@given(st.integers(0, 2**32), st.integers(0, 255), st.sampled_from([1.0, 2.2]))
def test_the_shift_of_a_small_picture_is_exact(seed, knee, gamma):
    source = noise((70, 50), np.random.default_rng(seed))
    shown = np.minimum(source, knee)
    expected = reference_shift(source, shown, gamma)
    assert color_shift(Panel(gamma=gamma), source, shown) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    "change", [lambda p: np.minimum(p, 150), lambda p: p * 0.8, lambda p: p * 0.9 + 13]
)
def test_the_shift_of_a_photograph_is_within_5_percent_though_sampled(change):
    source = read_picture(sample_path("coffee"))
    shown = change(source).astype(np.uint8)
    assert (shown != source).any(axis=2).sum() > 100_000
    assert color_shift(Panel(), source, shown) == pytest.approx(
        reference_shift(source, shown), 0.05
    )


def test_the_shift_leaves_out_one_pixel_in_1000_and_the_loss_leaves_out_none():
    shown = flat((100, 20), 0)
    for lit, is_counted in ((2, False), (3, True)):
        source = shown.copy()
        source[7, :lit, 2] = 90
        harm = HarmMeter(Panel()).measure(source, shown, UNDIMMED)
        assert (harm.greys_lost, harm.ciede2000 > 1) == (90, is_counted)


def test_the_loss_is_of_the_picture_as_shown_and_a_gain_is_none():
    source = flat((4, 4), 100)
    assert HarmMeter(Panel()).measure(source, source + 50, UNDIMMED / 2).greys_lost == 25
    assert HarmMeter(Panel()).measure(source, source + 50, UNDIMMED).greys_lost == 0


def test_flicker_is_only_of_pixels_that_stood_still_in_every_channel():
    meter, first = HarmMeter(Panel()), flat((300, 200), 100)
    assert meter.measure(first, first, UNDIMMED) == Harm(0, 0, 0, 0)
    second, pixels = first.copy(), first.copy()
    second[0, 1, 2], pixels[0, 1] = 101, 200
    pixels[0, 0, 2], pixels[-1, -1, 0] = 107, 91
    harm = meter.measure(second, pixels, UNDIMMED)
    assert (harm.brightened, harm.darkened, harm.flicker) == (7, 9, 9)
    assert meter.measure(second, pixels, UNDIMMED * 0.9).darkened == 20
    assert meter.measure(second + 1, first // 2, UNDIMMED).flicker == 0
