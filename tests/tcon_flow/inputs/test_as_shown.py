"""Pictures and video come out as a player shows them: in shape, upright, and by time."""

import io
import json
import struct
import zlib
from fractions import Fraction

import av
import numpy as np
import pillow_heif
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageOps

from tcon_flow.inputs.pacing import Pacer
from tcon_spec.errors import InputError

MARKED = np.zeros((32, 64, 3), np.uint8)
MARKED[:8, :16] = 255  # at the top left


def write_clip(path, pictures, times=None, codec="libx264", matrix=None, **tags):
    """`times` are in thirtieths of a second."""
    with av.open(path, "w") as container:
        stream = container.add_stream(codec, rate=tags.pop("rate", 30))
        stream.height, stream.width = pictures[0].shape[:2]
        for name, value in tags.items():
            setattr(stream.codec_context, name, value)
        if matrix:
            a, b, c, d = (value << 16 for value in matrix)
            stream.set_display_matrix([a, b, 0, c, d, 0, 0, 0, 1 << 30])
        for number, picture in enumerate(pictures):
            frame = av.VideoFrame.from_ndarray(picture, "rgb24")
            frame.pts = times[number] if times else number
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
    return path


def flat(grey):
    return np.full((48, 64, 3), grey, np.uint8)


def turned(orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    return exif


@pytest.mark.parametrize(
    "matrix",
    [m for s in (1, -1) for t in (1, -1) for m in ((s, 0, 0, t), (0, s, t, 0))],
    ids=str,
)
def test_every_mirror_and_turn_of_a_display_matrix(tmp_path, open_clip, matrix):
    shown = next(open_clip(write_clip(tmp_path / "a.mp4", [MARKED], matrix=matrix)).frames())
    a, b, c, d = matrix
    y, x = np.mgrid[:32, :64]
    rows, columns = (at - at.min() for at in (b * x + d * y, a * x + c * y))
    assert shown.shape[:2] == (rows.max() + 1, columns.max() + 1)
    assert np.array_equal(shown[rows, columns] > 128, MARKED > 128)
    if matrix == (-1, 0, 0, 1):
        assert shown[:8, -16:].min() > 128


@pytest.mark.parametrize(
    ("size", "fit", "lit"),
    [((128, 72), "pad", (72, 128)), ((64, 48), "pad", (36, 64)), ((96, 96), "pad", (54, 96))],
)
def test_scaling_minds_the_shape_of_a_videos_pixels(tmp_path, open_clip, size, fit, lit):
    path = write_clip(tmp_path / "a.mp4", [flat(200)], sample_aspect_ratio=Fraction(4, 3))
    is_lit = next(open_clip(path, size=size, fit=fit).frames())[..., 0] > 100
    assert (is_lit.any(axis=1).sum(), is_lit.any(axis=0).sum()) == lit


def test_wide_pixels_are_cropped_as_shown_and_noted_when_unscaled(tmp_path, open_clip):
    path = write_clip(tmp_path / "a.mp4", [MARKED], sample_aspect_ratio=Fraction(2))
    # Of 128 columns as shown, the middle 96 are kept, and so 16 of the mark's 32.
    assert (next(open_clip(path, size=(96, 32), fit="crop").frames())[2, :, 0] > 128).sum() == 16
    assert "stretched" not in str(open_clip(path, size=(128, 32)).notes)
    unscaled = open_clip(path, fit="pad")
    assert np.array_equal(next(unscaled.frames()) > 128, MARKED > 128)
    assert "--size 128x32" in unscaled.notes[-1]


def test_a_variable_frame_rate_gives_a_saving_by_time(tcon, tmp_path):
    write_clip("a.mp4", [flat(20)] * 19 + [flat(255)] * 2, [*range(20), 600], max_b_frames=0)
    ran = tcon("model", "a.mp4", "--size", "16x12")
    assert "21 frames become 601" in ran.err
    assert 0.03 < json.loads((tmp_path / "build/model/result.json").read_text())["saving"] < 0.05


def test_frames_counts_those_that_are_shown(tmp_path, open_clip):
    greys, times = [0, 50, 100, 150, 200, 250], [0, 1, 2, 6, 7, 8]
    path = write_clip(tmp_path / "a.mkv", [flat(grey) for grey in greys], times)
    shown = [0, 50, 100, 100, 100, 100, 150, 200, 250]
    for count in (None, 4, 7):
        means = [frame.mean() for frame in open_clip(path, frames=count).frames()]
        assert means == pytest.approx(shown[:count], abs=3)


@pytest.mark.parametrize(
    "kind",
    ["mkv libx264", "avi libx264", "avi mpeg4", "mpg mpeg2video", "flv libx264", "h264 h264"],
)
def test_an_even_rate_is_left_alone_however_its_times_are_stored(tmp_path, open_clip, kind):
    suffix, codec = kind.split()
    pictures = [flat(100 + step) for step in range(20)]
    tags = {"rate": Fraction(30000, 1001), "max_b_frames": 2}
    clip = open_clip(write_clip(tmp_path / f"a.{suffix}", pictures, codec=codec, **tags))
    assert clip.count == 20
    assert "differ in length" not in str(clip.notes)


@given(st.lists(st.integers(1, 3000), min_size=2, max_size=40))
def test_each_frame_starts_near_its_own_time(milliseconds):
    pacer, shown, time = Pacer([length / 1000 for length in milliseconds], 0), 0, 0
    for length in milliseconds:
        shown, time = shown + pacer.showings(length / 1000), time + length / 1000
        assert abs(shown * pacer.period - time) <= 0.51 * pacer.period + 0.112 * time


@pytest.mark.parametrize("suffix", ["gif", "png", "webp"])
def test_an_animations_pause_is_played(tmp_path, open_clip, suffix):
    first, *rest = (Image.fromarray(flat(grey)) for grey in (0, 80, 160))
    path = tmp_path / f"a.{suffix}"
    first.save(path, save_all=True, append_images=rest, duration=[40, 120, 40], lossless=True)
    assert [frame.mean() for frame in open_clip(path).frames()] == [0, 80, 80, 80, 160]


@pytest.mark.parametrize("kind", [b"eXIf", b"iTXt"])
def test_a_pngs_rotation_may_follow_its_pixels(tmp_path, open_clip, kind):
    Image.fromarray(MARKED).save(plain := io.BytesIO(), "PNG")
    xmp = b'XML:com.adobe.xmp\0\0\0\0\0<x tiff:Orientation="6"/>'
    body = kind + (turned(6).tobytes()[6:] if kind == b"eXIf" else xmp)
    chunk = struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))
    (tmp_path / "a.png").write_bytes(plain.getvalue()[:-12] + chunk + plain.getvalue()[-12:])
    assert np.array_equal(next(open_clip(tmp_path / "a.png").frames()), np.rot90(MARKED, -1))


@pytest.fixture(scope="module")
def heic():
    """As a phone saves it: in tiles, on its side, and here with a second picture before it."""
    pictures = pillow_heif.from_pillow(Image.new("RGB", (64, 64)))
    pictures.add_from_pillow(Image.fromarray(MARKED.repeat(2, 0).repeat(2, 1)))
    file = io.BytesIO()
    pictures.save(file, primary_index=1, exif=turned(6).tobytes(), tile_size=64, quality=90)
    assert b"grid" in file.getvalue() and b"irot" in file.getvalue()
    return file.getvalue()


def test_a_phones_heic_is_joined_and_turned_once(tmp_path, open_clip, heic):
    (tmp_path / "IMG_1.HEIC").write_bytes(heic)
    stored = Image.fromarray(MARKED.repeat(2, 0).repeat(2, 1))
    stored.info["exif"] = turned(6).tobytes()
    clip = open_clip(tmp_path)
    assert clip.is_still
    assert np.array_equal(
        next(clip.frames()) > 128, np.array(ImageOps.exif_transpose(stored)) > 128
    )


@settings(max_examples=40)
@given(st.data())
def test_a_damaged_heic_gives_a_picture_or_a_refusal(tmp_path, open_clip, damaged, heic, data):
    (tmp_path / "a.heic").write_bytes(data.draw(damaged(heic)))
    try:
        assert next(open_clip(tmp_path / "a.heic", size=(8, 8)).frames()).shape == (8, 8, 3)
    except InputError as error:
        assert "a.heic" in str(error)


@pytest.mark.parametrize("brand", [b"msf1", b"hevc", b"heix"])
def test_a_heic_may_have_any_major_brand(tmp_path, open_clip, brand):
    pillow_heif.from_pillow(Image.new("RGB", (64, 64), (200, 40, 40))).save(file := io.BytesIO())
    (tmp_path / "a.heic").write_bytes(file.getvalue()[:8] + brand + file.getvalue()[12:])
    frame = next(open_clip(tmp_path / "a.heic").frames())
    assert frame.shape == (64, 64, 3)
    assert np.abs(frame - np.array([200, 40, 40])).max() <= 2
