import numpy as np
import pytest

from models.histogram import Histograms
from models.luma import y601, y709
from tb.pictures import noise


@pytest.mark.parametrize(
    ("luma", "weights"), [(y601, (19595, 38470, 7471)), (y709, (13933, 46871, 4732))]
)
def test_all_sixteen_million_colours_give_the_whole_number_formula(luma, weights):
    plane = np.zeros((256, 256, 3), np.uint8)
    plane[..., 1], plane[..., 2] = np.mgrid[:256, :256]
    without_red = plane @ np.array(weights) + 32768
    for red in range(256):
        plane[..., 0] = red
        assert np.array_equal(luma(plane), (without_red + weights[0] * red) >> 16)


def test_histograms_count_a_frame_that_is_a_strided_view():
    frame = noise((40, 9), np.random.default_rng(1))[::2, 3:]
    histograms = Histograms(frame)
    for counts, values in (
        (histograms.y601, y601(frame.copy())),
        (histograms.y709, y709(frame.copy())),
        (histograms.sub_pixels, frame),
    ):
        assert np.array_equal(counts, np.bincount(values.ravel(), minlength=256))
