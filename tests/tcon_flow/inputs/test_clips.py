"""Folders, patterns, sizes and lengths."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from tcon_flow.inputs import FITS, PATTERNS, fitted, opening, samples
from tcon_spec.errors import InputError, ToolError

SIZES = st.tuples(st.integers(1, 70), st.integers(1, 40))


def write_flat(path, grey, size=(8, 4)):
    Image.new("L", size, grey).save(path)
    return path


def greys(clip):
    return [int(frame[0, 0, 0]) for frame in clip.frames()]


def test_a_folder_sorts_naturally_and_ignores_strays(tmp_path, open_clip):
    for grey, name in enumerate(["f.png", "f1.png", "F2.PNG", "f09.bmp", "f10.png", "g1.png"]):
        write_flat(tmp_path / name, grey)
    for stray in ("Thumbs.db", ".DS_Store", "._f1.png", "notes.txt"):
        (tmp_path / stray).write_text("x")
    (tmp_path / "old.png").mkdir()
    clip = open_clip(tmp_path)
    assert greys(clip) == [0, 1, 2, 3, 4, 5]
    assert "notes.txt, old.png, Thumbs.db" in clip.notes[0]


def test_inputs_follow_each_other_as_given(tmp_path, open_clip):
    first, second = write_flat(tmp_path / "b.png", 10), write_flat(tmp_path / "a.png", 20)
    assert greys(open_clip(first, "pattern:bars", second, first)) == [10, 255, 20, 10]


@pytest.mark.parametrize(("frames", "expected"), [(1, [1]), (2, [1, 2]), (5, [1, 2, 3, 3, 3])])
def test_frames_cuts_short_or_repeats_the_last(tmp_path, open_clip, frames, expected):
    for grey in (1, 2, 3):
        write_flat(tmp_path / f"{grey}.png", grey)
    clip = open_clip(tmp_path, frames=frames)
    assert greys(clip) == greys(clip) == expected
    assert clip.count == frames


def test_a_video_cut_to_one_frame_is_not_repeated(open_clip):
    assert len(greys(open_clip("pattern:scene-cut", frames=1))) == 1


def test_a_picture_of_another_size_is_named_unless_scaled(tmp_path, open_clip):
    write_flat(tmp_path / "1.png", 1)
    write_flat(tmp_path / "2.png", 2, (9, 4))
    with pytest.raises(InputError, match=r"2\.png is 9x4, but .*1\.png is 8x4; add --size 8x4"):
        open_clip(tmp_path)
    assert greys(open_clip(tmp_path, size=(8, 4))) == [1, 2]


def test_a_damaged_picture_in_a_folder_is_named_before_the_run(tmp_path, open_clip):
    write_flat(tmp_path / "1.png", 1)
    cut = write_flat(tmp_path / "2.png", 2)
    cut.write_bytes(cut.read_bytes()[:-24])
    with pytest.raises(InputError, match=r"2\.png: the picture is damaged or cut short"):
        open_clip(tmp_path)


def test_a_set_timing_scales_nothing_by_itself(tmp_path, open_clip):
    path, timing = write_flat(tmp_path / "a.png", 9), ["video.timing=1024x768@60"]
    with pytest.raises(InputError, match="use --size 1024x768"):
        open_clip(path, settings=timing)
    clip = open_clip(path, settings=timing, size=(1024, 768))
    assert next(clip.frames()).shape == (768, 1024, 3)
    assert "stretched from 8x4" in clip.notes[0]
    assert next(open_clip("pattern:ramp", settings=timing).frames()).shape == (768, 1024, 3)


@pytest.mark.parametrize(("links", "padded"), [(1, 9), (2, 10), (4, 12)])
def test_a_width_that_the_links_do_not_divide_is_padded(tmp_path, open_clip, links, padded):
    clip = open_clip(write_flat(tmp_path / "a.png", 7, (9, 2)), settings=[f"video.links={links}"])
    assert next(clip.frames())[1, :, 0].tolist() == [7] * 9 + [0] * (padded - 9)
    assert any(f"padded with black to {padded}" in note for note in clip.notes) == (links > 1)


def test_each_fit_keeps_what_it_promises():
    picture = np.full((10, 40, 3), 200, np.uint8)
    picture[:, :8] = 100
    assert fitted(picture, (20, 20), "stretch")[0, [0, 19], 0].tolist() == [100, 200]
    assert np.unique(fitted(picture, (20, 20), "crop")).tolist() == [200]
    assert fitted(picture, (20, 20), "pad")[:, 19, 0].tolist() == [0] * 7 + [200] * 5 + [0] * 8


@given(SIZES, SIZES, st.sampled_from(FITS))
def test_scaling_gives_the_size_asked_for(own, size, fit):
    scaled = fitted(np.full((own[1], own[0], 3), 90, np.uint8), size, fit)
    assert scaled.shape == (size[1], size[0], 3)
    assert scaled.max() == 90


@given(st.sampled_from(list(PATTERNS)), SIZES)
def test_a_pattern_is_drawn_alike_at_any_size(open_clip, name, size):
    clip = open_clip(f"pattern:{name}", size=size, frames=8)
    frames = np.array(list(clip.frames()))
    assert (frames.shape, frames.dtype) == ((8, size[1], size[0], 3), np.uint8)
    assert np.array_equal(frames, list(clip.frames()))


def test_each_pattern_shows_what_its_name_says(open_clip):
    drawn = {name: list(open_clip(f"pattern:{name}").frames()) for name in PATTERNS}
    assert drawn["ramp"][0][5, :, 1].tolist() == list(range(256))
    assert drawn["ramps"][0][::36, 200].tolist() == [
        [200] * 3,
        [200, 0, 0],
        [0, 200, 0],
        [0, 0, 200],
    ]
    assert len(np.unique(drawn["bars"][0][0], axis=0)) == 8
    assert drawn["checker"][0].mean() == 127.5
    assert [drawn["scene-cut"][n].max() for n in (11, 12, 23, 24)] == [96, 255, 255, 96]
    assert 0.001 < (drawn["star-field"][0][..., 0] > 90).mean() < 0.003
    white = [(frame == 255).mean() for frame in drawn["subtitles"]]
    assert white[5] == white[12] == 0
    assert 0.01 < white[6] < 0.04
    assert np.unique(drawn["terminal"][0]).tolist() == [0, 255]
    assert [frame.max() for frame in drawn["cursor"]] == ([255] * 30 + [160] * 30) * 2
    desktop = drawn["desktop"][0]
    assert desktop.mean() < 64 and (desktop == 255).all(axis=2).any()
    assert 0 < (np.ptp(desktop, axis=2) > 200).mean() < 0.01


def test_too_long_an_input_is_refused_unless_cut(open_clip, monkeypatch):
    monkeypatch.setattr(opening, "MAX_FRAMES", 30)
    with pytest.raises(InputError, match="scene-cut: a run may have up to"):
        open_clip("pattern:scene-cut")
    assert open_clip("pattern:scene-cut", frames=30).count == 30


@pytest.mark.parametrize("name", samples.SAMPLES)
def test_each_sample_is_found_and_credited(open_clip, name):
    clip = open_clip(f"sample:{name}")
    assert samples.SAMPLES[name].credit in clip.notes[0]
    assert clip.count == {"big-buck-bunny": 132, "bikes": 250, "carphone": 120}.get(name, 3)


def test_a_sample_whose_package_is_missing_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(samples.SAMPLES, "coffee", samples.Sample("not-installed", "a.png", ""))
    with pytest.raises(ToolError, match="pip install not-installed"):
        samples.sample_path("coffee")
