import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import uniform_filter

from models.histogram import Histograms
from models.luma import y709
from models.oled_range import compress, oled_range, weighted_apls
from models.pixels import GREYS
from models.sharpen import sharpen
from tb.expected import worked_examples as examples
from tb.pictures import flat, noise, scene, tiled

frames = st.integers(0, 2**32).map(lambda seed: scene((12, 7), np.random.default_rng(seed)))
shifts = st.integers(0, 63)


def counts_of(*greys):
    return Histograms(tiled((8, 8), greys)).y709


@pytest.mark.parametrize("greys", examples.OLED_RANGES)
def test_the_range_matches_the_worked_examples(greys):
    assert oled_range(counts_of(*greys), 15) == examples.OLED_RANGES[greys]


def test_the_apls_match_the_worked_examples():
    assert [round(float(apl), 1) for apl in weighted_apls(counts_of(64, 192))] == [95.7, 160.0]
    assert weighted_apls(counts_of(255)) == (255, 255)
    assert weighted_apls(counts_of(0)) == (0, 0)


@given(frames, shifts)
def test_the_range_is_the_real_formula_rounded(frame, max_shift):
    luma = y709(frame).astype(float)
    low, high = oled_range(Histograms(frame).y709, max_shift)
    for shift, weights in ((low, 255 - luma), (255 - high, luma)):
        apl = np.average(luma, weights=weights) if weights.any() else 0
        assert abs(shift - 2 * max_shift * min(apl / 255, 1 - apl / 255)) <= 0.5 + 1e-9


@given(shifts, shifts)
def test_compression_is_the_straight_line_rounded(low, bright_shift):
    high = 255 - bright_shift
    result = compress(tiled((256, 1), GREYS), low, high)[0, :, 0]
    assert abs(result - np.linspace(low, high, 256)).max() <= 0.5


@given(frames, st.integers(0, 16), st.integers(0, 3), shifts, shifts)
def test_sharpening_never_leaves_the_range(frame, strength, retries, low, bright_shift):
    high = 255 - bright_shift
    result = sharpen(compress(frame, low, high), strength, retries, low, high)
    assert low <= result.min() and result.max() <= high


@pytest.mark.parametrize("size", [(1, 1), (1, 5), (5, 1), (9, 7), (301, 250)])
@pytest.mark.parametrize("strength", [1, 8, 16])
def test_sharpening_is_the_real_formula_rounded_with_edges_repeated(size, strength):
    frame = noise(size, np.random.default_rng(1), 90, 160)
    real = frame.astype(float)
    real += (real - uniform_filter(real, (3, 3, 1), mode="nearest")) * strength / 16
    assert abs(sharpen(frame, strength, 0, 0, 255) - real).max() < 0.51


@pytest.mark.parametrize("retries", range(4))
@pytest.mark.parametrize("halvings", range(5))
def test_each_retry_halves_the_strength_and_the_last_falls_back(retries, halvings):
    frame = flat((3, 3), 28)
    frame[1, 1] = 100  # 64 above the mean around it
    high = 100 + math.ceil(64 / 2**halvings)
    assert sharpen(frame, 16, retries, 0, high)[1, 1, 0] == (high if halvings <= retries else 100)
