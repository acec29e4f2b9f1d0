import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.color import color_codes
from models.frc import dither
from models.pixels import GREYS
from tb.expected import worked_examples as examples
from tb.pictures import flat, noise
from tb.sequences.random_settings import random_color_curve
from tcon_spec.settings import Color

IDENTITY = tuple((4 * grey,) * 3 for grey in range(256))
OFFSETS = st.integers(-63, 63)


def real_formula(boundary, offset, upper, below, above):
    def delta(grey):
        if grey < boundary:
            return offset - offset * ((boundary - grey) / boundary) ** below
        return upper - upper * ((grey - boundary) / (255 - boundary)) ** above

    return np.clip([4 * grey + delta(grey) for grey in range(256)], 0, 1020)


def dithered(code, mode, bits=8, frames=8):
    """[frame, y, x] of a flat field."""
    codes, field = np.full((256, 3), code), flat((4, 4), 0)
    return np.array([dither(field, codes, mode, bits, n)[..., 0] for n in range(frames)], int)


@pytest.mark.parametrize("method", ["table", "formula", "interpolate"])
def test_the_default_curve_matches_the_worked_examples(method):
    codes = color_codes(Color(method=method))
    for grey, red, blue in examples.COLOR_CURVE:
        assert codes[grey] == pytest.approx([red, 4 * grey, blue], abs=0.5)


@given(st.integers(1, 254), OFFSETS, st.none() | OFFSETS, st.integers(1, 4), st.integers(1, 4))
def test_the_formula_is_within_a_code_and_exact_at_the_ends(boundary, offset, upper, below, above):
    shape = {"boundary": boundary, "offset": offset, "order_below": below, "order_above": above}
    keys = {name: (value,) * 3 for name, value in shape.items()}
    keys["offset_above"] = None if upper is None else (upper,) * 3
    real = real_formula(boundary, offset, offset if upper is None else upper, below, above)
    formula = color_codes(Color(method="formula", **keys))[:, 0]
    assert abs(formula - real).max() < 1
    assert (formula == real)[[0, boundary, 255]].all()
    assert abs(color_codes(Color(method="table", **keys))[:, 0] - real).max() <= 0.5 + 1e-9


@pytest.mark.parametrize("intervals", [8, 16, 32])
def test_interpolation_is_within_a_code_of_straight_lines(intervals):
    curve = random_color_curve(np.random.default_rng(intervals))
    codes = color_codes(Color(method="interpolate", curve=curve, intervals=intervals))
    knots = [*range(0, 256, 256 // intervals), 255]
    for channel, values in enumerate(np.minimum(curve, 1020).T):
        assert abs(codes[:, channel] - np.interp(GREYS, knots, values[knots])).max() < 1
        assert np.array_equal(codes[knots, channel], values[knots])


@pytest.mark.parametrize("intervals", [8, 16, 32])
def test_interpolation_keeps_an_identity_curve(intervals):
    codes = color_codes(Color(method="interpolate", curve=IDENTITY, intervals=intervals))
    assert np.array_equal(codes, IDENTITY)


@given(st.integers(0, 1020))
def test_temporal_frc_sums_to_the_code_over_each_block_and_each_four_frames(code):
    frames = dithered(code, "temporal")
    assert (frames.reshape(8, 2, 2, 2, 2).sum(axis=(2, 4)) == code).all()
    assert (frames.reshape(2, 4, 4, 4).sum(axis=1) == code).all()


@pytest.mark.parametrize("code", [513, 514, 515])
def test_eight_frames_leave_no_dc_where_four_would(code):
    signed = dithered(code, "temporal") * (-1) ** np.arange(8)[:, None, None]
    assert not signed.sum(axis=0).any()
    assert signed[:4].sum(axis=0).any() == bool(code % 2)


@pytest.mark.parametrize("code", [512, 513, 514, 515, 1020])
def test_spatial_frc_stands_still_and_off_rounds(code):
    spatial = dithered(code, "spatial")
    assert (spatial == spatial[0]).all() and spatial[0, :2, :2].sum() == code
    assert (dithered(code, "off") == int(code / 4 + 0.5)).all()


def test_six_bits_average_to_the_code_and_white_does_not_wrap():
    for code in range(0, 1021, 3):
        frames = dithered(code, "temporal", bits=6, frames=4)
        assert not (frames & 3).any()
        assert abs(frames.mean(axis=0) - min(code / 4, 252)).max() <= 0.5


def test_a_frame_of_many_bands_keeps_its_rows_and_channels_apart():
    rng = np.random.default_rng(1)
    frame, codes = noise((301, 251), rng), rng.integers(0, 1021, (256, 3))
    wide = codes[frame, np.arange(3)]
    rank = np.tile([[0, 2], [3, 1]], (126, 151))[:251, :301, None]
    assert np.array_equal(dither(frame, codes, "spatial", 8, 5), wide // 4 + (wide % 4 > rank))
