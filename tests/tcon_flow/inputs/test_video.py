import tracemalloc
import wave

import av
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tcon_spec.errors import InputError

# H.273's code point, and the weights of red and blue.
MATRICES = {"601": (6, 0.299, 0.114), "709": (1, 0.2126, 0.0722), "2020": (9, 0.2627, 0.0593)}
CONTAINERS = {
    "mp4": "libx264",
    "mov": "mjpeg",
    "mkv": "ffv1",
    "webm": "libvpx",
    "avi": "mpeg4",
    "ts": "mpeg2video",
    "y4m": "rawvideo",
}


def by_formula(yuv, matrix, full):
    _, red, blue = MATRICES[matrix]
    y = yuv[0] if full else (yuv[0] - 16) * 255 / 219
    u, v = ((chroma - 128) * (1 if full else 255 / 224) for chroma in yuv[1:])
    r, b = y + 2 * (1 - red) * v, y + 2 * (1 - blue) * u
    return np.clip([r, (y - red * r - blue * b) / (1 - red - blue), b], 0, 255)


def flat_yuv(yuv, size=(32, 16), form="yuv420p"):
    frame = av.VideoFrame(*size, form)
    deep = frame.format.components[0].bits == 10
    for plane, value in zip(frame.planes, yuv, strict=False):
        samples = np.full(
            plane.buffer_size // (1 + deep), value << 2 * deep, "<u2" if deep else "u1"
        )
        plane.update(samples.tobytes())
    return frame


def write_video(path, frames, codec="ffv1", rotation=0, options=None, **tags):
    with av.open(f"file:{path}", "w", options=options or {}) as container:
        stream = container.add_stream(codec, rate=25)
        stream.width, stream.height = frames[0].width, frames[0].height
        stream.pix_fmt = "yuvj420p" if codec == "mjpeg" else frames[0].format.name
        for name, value in tags.items():
            setattr(stream.codec_context, name, value)
        if rotation:
            stream.set_display_rotation(rotation)
        for frame in [*frames, None]:
            container.mux(stream.encode(frame))
    return path


def write_steps(path, count=12, **options):
    """Noisy frames, each brighter than the last."""
    rng = np.random.default_rng(0)
    pictures = [rng.integers(0, 40, (48, 64, 3), np.uint8) + 16 * step for step in range(count)]
    frames = [av.VideoFrame.from_ndarray(p, "rgb24").reformat(format="yuv420p") for p in pictures]
    return write_video(path, frames, CONTAINERS[path.suffix[1:]], **options)


@given(
    st.tuples(st.integers(16, 235), st.integers(80, 176), st.integers(80, 176)),
    st.sampled_from(list(MATRICES)),
    st.booleans(),
    st.sampled_from(["yuv420p", "yuv422p", "yuv444p", "yuv420p10le"]),
)
def test_the_streams_own_matrix_and_range_are_used(tmp_path, open_clip, yuv, matrix, full, form):
    tags = {"colorspace": MATRICES[matrix][0], "color_range": 2 if full else 1}
    clip = open_clip(write_video(tmp_path / "a.mkv", [flat_yuv(yuv, form=form)], **tags))
    assert np.abs(next(clip.frames()) - by_formula(yuv, matrix, full)).max() <= 1
    assert not clip.notes


@pytest.mark.parametrize(("size", "matrix"), [((720, 576), "601"), ((1280, 544), "709")])
def test_an_untagged_stream_is_read_as_players_do_and_says_so(tmp_path, open_clip, size, matrix):
    yuv = (120, 90, 180)
    clip = open_clip(write_video(tmp_path / "a.y4m", [flat_yuv(yuv, size)], "rawvideo"))
    assert np.abs(next(clip.frames())[0] - by_formula(yuv, matrix, False)).max() <= 1
    assert f"BT.{matrix}" in clip.notes[0]


@pytest.mark.parametrize(("header", "grey"), [("", 235), (" XCOLORRANGE=FULL", 218)])
def test_y4m_of_odd_size_follows_its_range_tag(tmp_path, open_clip, header, grey):
    planes = bytes([218] * 15 + [128] * 12)
    start = f"YUV4MPEG2 W5 H3 F25:1 C420jpeg{header}\nFRAME\n".encode()
    (tmp_path / "a.y4m").write_bytes(start + planes)
    assert next(open_clip(tmp_path / "a.y4m").frames()).tolist() == [[[grey] * 3] * 5] * 3


@pytest.mark.parametrize("suffix", CONTAINERS)
def test_every_frame_comes_once_and_in_order(tmp_path, open_clip, suffix):
    clip = open_clip(write_steps(tmp_path / f"12:30 %d.{suffix}"))
    assert clip.count == 12
    means = [frame.mean() for frame in clip.frames()]
    assert means == pytest.approx([19.5 + 16 * step for step in range(12)], abs=4)


@pytest.mark.parametrize("share", [0.3, 0.62, 0.9])
@pytest.mark.parametrize("suffix", CONTAINERS)
def test_a_truncated_video_is_refused_before_the_run(tmp_path, open_clip, suffix, share):
    path = write_steps(tmp_path / f"cut.{suffix}")
    path.write_bytes(path.read_bytes()[: int(path.stat().st_size * share)])
    with pytest.raises(InputError, match=f"cut.{suffix}: .*cut short"):
        open_clip(path)


def test_a_cut_between_two_frames_is_seen_and_the_cure_works(tmp_path, open_clip):
    path = write_steps(tmp_path / "cut.mov", options={"movflags": "faststart"})
    with av.open(path) as container:
        starts = [packet.pos for packet in container.demux() if packet.size]
    path.write_bytes(path.read_bytes()[: starts[7]])
    with pytest.raises(InputError, match="--frames 7"):
        open_clip(path)
    assert len(list(open_clip(path, frames=7).frames())) == 7


def test_damage_that_only_decoding_finds_names_the_frame(tmp_path, open_clip):
    path = write_steps(tmp_path / "bad.mov")
    with av.open(path) as container:
        start, size = [(packet.pos, packet.size) for packet in container.demux()][5]
    data = bytearray(path.read_bytes())
    data[start : start + size] = bytes(size)
    path.write_bytes(data)
    with pytest.raises(InputError, match=r"bad\.mov: .* at frame 5"):
        open_clip(path)


def test_frames_hidden_by_an_edit_list_are_not_counted(tmp_path, open_clip):
    with (
        av.open(write_steps(tmp_path / "a.mp4")) as whole,
        av.open(tmp_path / "trimmed.mp4", "w") as trimmed,
    ):
        stream = trimmed.add_stream_from_template(whole.streams.video[0])
        for packet in [packet for packet in whole.demux() if packet.size]:
            packet.pts, packet.dts = (at - 3 * packet.duration for at in (packet.pts, packet.dts))
            packet.stream = stream
            trimmed.mux(packet)
    assert len(list(open_clip(tmp_path / "trimmed.mp4").frames())) == 9


def test_a_recording_that_starts_between_key_frames_runs_from_the_first(tmp_path, open_clip):
    frames = [flat_yuv((99, 128, 128)) for _ in range(12)]
    path = write_video(tmp_path / "a.mp4", frames, "libx264", gop_size=4, max_b_frames=0)
    with av.open(path) as whole, av.open(tmp_path / "late.ts", "w") as late:
        stream = late.add_stream_from_template(whole.streams.video[0])
        packets = [packet for packet in whole.demux() if packet.size][1:]
        first_key = [packet.is_keyframe for packet in packets].index(True)
        for packet in packets:
            packet.stream = stream
            late.mux(packet)
    assert first_key > 0
    assert len(list(open_clip(tmp_path / "late.ts").frames())) == 11 - first_key


def test_a_frame_of_another_size_is_named_unless_scaled(tmp_path, open_clip):
    parts = [
        write_video(tmp_path / f"{size[0]}.h264", [flat_yuv((99, 128, 128), size)] * 2, "libx264")
        for size in ((32, 16), (48, 32))
    ]
    (tmp_path / "both.h264").write_bytes(b"".join(part.read_bytes() for part in parts))
    with pytest.raises(InputError, match=r"both\.h264: frame 2 is 48x32"):
        open_clip(tmp_path / "both.h264")
    scaled = open_clip(tmp_path / "both.h264", size=(8, 4)).frames()
    assert [frame.shape for frame in scaled] == [(4, 8, 3)] * 4


def test_a_phones_rotation_is_applied(tmp_path, open_clip):
    picture = np.zeros((16, 32, 3), np.uint8)
    picture[:4] = 255
    frame = av.VideoFrame.from_ndarray(picture, "rgb24")
    path = write_video(tmp_path / "a.mov", [frame], "png", rotation=-90)
    shown = next(open_clip(path).frames())
    assert shown.shape == (32, 16, 3)
    assert (shown[:, -4:].min(), shown[:, :-4].max()) == (255, 0)  # turned clockwise


def test_transparent_video_is_laid_over_black(tmp_path, open_clip):
    frame = av.VideoFrame.from_ndarray(np.full((8, 8, 4), (200, 100, 50, 128), np.uint8), "rgba")
    clip = open_clip(write_video(tmp_path / "a.mov", [frame], "png"))
    assert next(clip.frames())[0, 0].tolist() == [100, 50, 25]


def test_hdr_is_pointed_out(tmp_path, open_clip):
    path = write_video(tmp_path / "a.mkv", [flat_yuv((99, 128, 128))], colorspace=9, color_trc=16)
    assert "HDR" in open_clip(path).notes[0]


def test_sound_alone_is_refused(tmp_path, open_clip):
    with wave.open(str(tmp_path / "a.wav"), "w") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(1600))
    with pytest.raises(InputError, match=r"a\.wav: this file has no video"):
        open_clip(tmp_path / "a.wav")


def test_a_huge_video_is_refused_from_its_header(tmp_path, open_clip):
    (tmp_path / "a.y4m").write_bytes(b"YUV4MPEG2 W9000 H9000 F25:1 C420jpeg\nFRAME\n")
    with pytest.raises(InputError, match=r"a\.y4m.*8192x8192"):
        open_clip(tmp_path / "a.y4m")


def test_only_a_few_frames_are_held_at_once(open_clip):
    clip = open_clip("sample:big-buck-bunny", frames=30, size=(640, 360))
    tracemalloc.start()
    try:
        assert sum(1 for _ in clip.frames()) == 30
        assert tracemalloc.get_traced_memory()[1] < 15 * 640 * 360 * 3
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("form", ["gray", "gray10le"])
@pytest.mark.parametrize(("luma", "expanded"), [(5, 0), (16, 0), (126, 128), (235, 255)])
@pytest.mark.parametrize("is_full", [False, True])
def test_monochrome_video_follows_its_range(tmp_path, open_clip, form, luma, expanded, is_full):
    path = write_video(tmp_path / "a.mkv", [flat_yuv([luma], form=form)], color_range=1 + is_full)
    shown = next(open_clip(path).frames()).astype(int)
    assert np.abs(shown - (luma if is_full else expanded)).max() <= (form != "gray")


def test_raw_grey_is_expanded_if_it_is_stated_to_be_limited(tmp_path, open_clip):
    (tmp_path / "a.yuv").write_bytes(bytes([16, 235] * 16))
    frame = next(open_clip(f"{tmp_path / 'a.yuv'}:8x4:gray:limited").frames())
    assert frame[0, :2].tolist() == [[0, 0, 0], [255, 255, 255]]
