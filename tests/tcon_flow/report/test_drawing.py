import base64
import io
import math
import re

import numpy as np
import pytest
from PIL import Image

from models.seen.frame import LitFrame
from models.seen.viewer import Viewer
from tcon_flow.report.charts import axes, psnr_range, step_path
from tcon_flow.report.playback import Playback
from tcon_flow.report.previews import Previews, Shot
from tcon_flow.report.words import described
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES


def decoded(url):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))))


def test_one_clipped_star_survives_in_the_map_of_a_large_frame():
    source = np.full((360, 3840, 3), 40, np.uint8)
    source[100, 3000, 2] = 200
    previews = Previews(1)
    previews.offer(
        Shot(0, source, np.full_like(source, 80), np.full_like(source, 40), 128, 56, 50.0)
    )
    (preview,) = previews.all()
    given, output, shown, clipped = map(decoded, preview.pictures)
    assert [picture[0, 0, 0] for picture in (given, output, shown)] == [40, 80, 40]
    assert np.argwhere(clipped[..., 0] == 255).tolist() == [[100 // 6, 3000 // 6]]
    assert preview.clipped == 1 / (360 * 3840)


def test_previews_span_the_run_and_hold_its_worst_frame():
    previews, black = Previews(71), np.zeros((2, 2, 3), np.uint8)
    for number in range(71):
        previews.offer(Shot(number, black, black, black, 255, 255, 20 if number == 33 else 40))
    assert [preview.number for preview in previews.all()] == [0, 10, 20, 30, 33, 40, 50, 60, 70]


def test_a_long_run_keeps_its_one_bad_frame_in_a_short_path():
    values = np.full(100_000, 200.0)
    values[54_321], values[70_000:80_000] = 3, math.nan
    x, y = axes((560, 250), ("", -0.5, 99_999.5, {}), ("", 0, 255, {}))
    path = step_path(values, x, y)
    assert set(map(float, re.findall(r"V([\d.]+)", path))) == {y.at(200), y.at(3)}
    assert path.count("M") == 2
    assert len(path) < 20_000


def test_an_exact_picture_stands_above_every_measured_one():
    low, high, ticks = psnr_range(np.array([math.inf, 44.0, math.nan]), floor=30)
    assert low < 30 < 44 < high
    assert ticks[high] == "exact"


def test_settings_are_described_by_the_nearest_profile():
    assert [described(settings) for settings in PROFILES.values()] == list(PROFILES)
    changed = PROFILES["oled-care"].changed(video={"links": 2})
    assert described(changed) == "oled-care with video.links=2"


@pytest.mark.parametrize(("worst", "first"), [(3, 0), (200, 151), (299, 200)])
def test_the_player_keeps_the_frames_around_the_worst(worst, first):
    design = design_for(PROFILES["quality-dimming"], (4, 2))
    playback, viewer, grey = Playback(design), Viewer(design), np.full((2, 4, 3), 200, np.uint8)
    for number in range(300):
        frame = LitFrame(grey, grey, 0.2 if number == worst else 1.0, ())
        playback.offer(number, frame, viewer.view(frame))
    movie = playback.movie()
    assert [number for number, *_ in movie.frames] == list(range(first, first + 100))
    assert movie.frames[movie.worst][0] == worst
