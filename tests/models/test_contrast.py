import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from models.contrast import contrast_curve, stretch
from models.histogram import Histograms
from models.luma import y601
from models.pixels import GREYS
from tb.pictures import flat, noise, scene

strengths = st.integers(0, 16)
frames = st.integers(0, 2**32).map(lambda seed: scene((64, 32), np.random.default_rng(seed)))


@given(frames, strengths)
def test_the_curve_rises_keeps_its_ends_and_has_a_slope_of_at_most_two(frame, strength):
    curve = GREYS + contrast_curve(Histograms(frame).y601, strength)
    assert (curve[0], curve[255]) == (0, 255)
    assert set(np.diff(curve)) <= {0, 1, 2}


@given(frames, strengths)
def test_the_curve_is_clip_limited_equalisation_rounded(frame, strength):
    shares = np.minimum(Histograms(frame).y601[1:] / (64 * 32), 1 / 256)
    shares += (255 / 256 - shares.sum()) / 255
    equalised = np.concatenate(([0], 256 * shares.cumsum()))
    offsets = contrast_curve(Histograms(frame).y601, strength)
    assert abs(offsets - strength / 16 * (equalised - GREYS)).max() <= 0.5 + 1e-9


def test_a_flat_frame_moves_by_at_most_two_greys():
    for grey in range(256):
        assert abs(contrast_curve(Histograms(flat((16, 16), grey)).y601, 16)[grey]) <= 2


def test_a_narrow_range_is_widened_and_strength_0_leaves_it():
    frame = noise((64, 64), np.random.default_rng(1), 100, 150)
    counts = Histograms(frame).y601
    assert y601(stretch(frame, contrast_curve(counts, 16))).std() > 1.7 * y601(frame).std()
    assert np.array_equal(stretch(frame, contrast_curve(counts, 0)), frame)


def test_the_stretch_is_the_patents_mix_through_yuv_with_its_misprints_corrected():
    rng = np.random.default_rng(2)
    frame, offsets = noise((32, 32), rng), rng.integers(-60, 60, 256)
    red, _, blue = frame.astype(float).transpose(2, 0, 1)
    luma = frame @ [0.299, 0.587, 0.114]
    u, v, moved = 0.493 * (blue - luma), 0.877 * (red - luma), luma + offsets[y601(frame)]
    mixed = np.stack((moved + 1.140 * v, moved - 0.395 * u - 0.581 * v, moved + 2.028 * u), 2)
    assert abs(stretch(frame, offsets) - mixed.clip(0, 255)).max() < 0.5
