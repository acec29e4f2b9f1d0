"""Raw samples and `$readmemh` dumps, whose size and format the user states."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tcon_flow.inputs import memory_words
from tcon_flow.inputs.stated import absolute_input
from tcon_spec.errors import InputError

CLIP = np.random.default_rng(0).integers(0, 256, (2, 4, 6, 3), np.uint8)
PIXELS = CLIP.reshape(-1, 3).tolist()
DUMP = "".join(f"{r:02x}{g:02x}{b:02x}\n" for r, g, b in PIXELS)
SPELLED = "/* 2 frames\n // of 6x4 */ @100\n" + "".join(
    f"@{0x100 + at:x} {r:02X}_{g:02X}_{b:02X}/**/ // pixel /* {at}\r\n"
    for at, (r, g, b) in enumerate(PIXELS)
)


@pytest.fixture
def frames_of(tmp_path, open_clip):
    def read(given, content):
        data = content if isinstance(content, bytes) else content.encode()
        (tmp_path / given.split(":")[0]).write_bytes(data)
        return np.array(list(open_clip(f"{tmp_path}/{given}").frames()))

    return read


@pytest.mark.parametrize(
    ("given", "content"),
    [
        ("a.rgb:6x4", CLIP.tobytes()),
        ("a_6x4.rgb", CLIP.tobytes()),
        ("a_8x3_nv12.bin:6x4:BGR24", CLIP[..., ::-1].tobytes()),
        ("a.rgb:gbrp:6x4", CLIP[..., [1, 2, 0]].transpose(0, 3, 1, 2).tobytes()),
        ("a.hex:6x4", DUMP),
        ("a_6x4.mem", DUMP.encode("utf-16")),
        ("a.txt:6x4:readmemh", SPELLED),
        ("a.hex:6x4:bytes", CLIP.tobytes().hex(" ")),
        ("a.hex:6x4:xbgr", " ".join(f"ff{b:02x}{g:02x}{r:02x}" for r, g, b in PIXELS)),
        (
            "a.hex:6x4:rgb30",
            " ".join(
                f"{sum(round(c * 1023 / 255) << 20 - 10 * n for n, c in enumerate(p)):x}"
                for p in PIXELS
            ),
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and value[:2] in ("a.", "a_") else "",
)
def test_every_spelling_of_a_clip_gives_its_pixels(frames_of, given, content):
    assert np.array_equal(frames_of(given, content), CLIP)


@pytest.mark.parametrize("block", [7, 8, 9, 23])
def test_a_dumps_words_and_comments_may_straddle_its_blocks(frames_of, monkeypatch, block):
    monkeypatch.setattr(memory_words, "_BLOCK", block)
    assert np.array_equal(frames_of("a.hex:6x4", SPELLED), CLIP)


def test_short_channels_are_widened_so_that_white_stays_white(frames_of):
    pixels = frames_of("a.hex:3x1:rgb565", "ffff f800 0010")[0, 0]
    assert pixels.tolist() == [[255, 255, 255], [255, 0, 0], [0, 0, 132]]


# Red, by BT.601 and BT.709 in limited range, and by BT.601 in full range.
@pytest.mark.parametrize(
    ("given", "content"),
    [
        ("a.yuv:4x2:yuv420p", bytes([81] * 8 + [90] * 2 + [240] * 2)),
        ("a_4x2_420.yuv", bytes([81] * 8 + [90] * 2 + [240] * 2)),
        ("a.nv12:4x2", bytes([81] * 8 + [90, 240] * 2)),
        ("a.yuv:4x2:yuy2:bt709", bytes([63, 102, 63, 240] * 4)),
        ("a.yuv:4x2:i420:full", bytes([76] * 8 + [85] * 2 + [255] * 2)),
        ("a.yuv:4x2:yuv420p10", np.array([326] * 8 + [361] * 2 + [960] * 2, "<u2").tobytes()),
        ("a.yuv", b"YUV4MPEG2 W4 H2 F25:1\nFRAME\n" + bytes([81] * 8 + [90] * 2 + [240] * 2)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_raw_yuv_follows_its_stated_layout_matrix_and_range(frames_of, given, content):
    assert np.abs(frames_of(given, content) - np.array([255, 0, 0])).max() <= 2


@pytest.mark.parametrize(
    ("given", "content", "message"),
    [
        ("a.yuv", bytes(36), r"state its size and format, as in .*a\.yuv:1920x1080:yuv420p"),
        ("a.yuv:6x4", bytes(36), "state one pixel format"),
        ("a_6x4_420_10bit.yuv", bytes(72), "state one pixel format"),
        ("a.yuv:6x4:yuv240p", bytes(36), "did you mean yuv4"),
        ("a.yuv:6x4:nv12", bytes(40), "40 bytes are no whole number .* 36 each"),
        ("a.yuv:6x4:nv12", bytes(30), "30 bytes are no whole number"),
        ("a.yuv:6x4:nv12", b"", "0 bytes|cannot read"),
        ("a.rgb:9000x4", bytes(30), "8192x8192"),
        ("a.png:6x4", bytes(72), "use --size"),
        ("a.hex", DUMP, "state its size"),
        ("a.hex:6x4", "// nothing", "no words"),
        ("a.hex:5x4", DUMP, "48 words are no whole number"),
        ("a.hex:6x4", CLIP.tobytes().hex(" "), "2 digits; state one format"),
        ("a.hex:6x4:rgb24", CLIP.tobytes().hex(" "), "single bytes"),
        ("a.hex:6x4:rgb565", DUMP, "too wide for rgb565"),
        ("a.hex:6x4", DUMP.replace("\n", "", 1), "12 digits"),
        ("a.hex:6x4", DUMP + "xxxxxx", "line 49: 'xxxxxx' has unknown bits"),
        ("a.hex:6x4", DUMP + "@40\n" + DUMP, "line 49: '@40' skips"),
        ("a.hex:6x4", ":10010000214601", "not a word of"),
        ("a.hex:6x4", DUMP + "/* cut", "never closed"),
    ],
    ids=lambda value: value[:14] if isinstance(value, str) else "",
)
def test_an_ambiguous_or_damaged_file_is_refused_with_the_cure(frames_of, given, content, message):
    with pytest.raises(InputError, match=f"{given[:5]}.*: .*({message})"):
        frames_of(given, content)


def test_a_replay_keeps_what_was_stated(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.yuv").touch()
    assert absolute_input("a.yuv:6x4:nv12") == f"{tmp_path}/a.yuv:6x4:nv12"
    assert absolute_input("pattern:bars") == "pattern:bars"


@settings(max_examples=80)
@given(st.sampled_from([DUMP, SPELLED]), st.data())
def test_a_damaged_dump_gives_frames_or_a_refusal(frames_of, damaged, text, data):
    with suppress(InputError):
        assert frames_of("a.hex:6x4", data.draw(damaged(text))).shape[1:] == (4, 6, 3)


@given(
    st.tuples(st.integers(0, 5), st.integers(0, 5)),
    st.sampled_from(
        ["yuv420p", "nv21", "uyvy", "pal8", "monob", "bayer_rggb8", "cuda", "p010", ""]
    ),
    st.sampled_from([1, 6, 24, 48, 1200]),
)
def test_any_raw_file_gives_frames_or_a_refusal(frames_of, size, layout, length):
    with suppress(InputError):
        frames = frames_of(f"a.yuv:{size[0]}x{size[1]}:{layout}", bytes(length))
        assert frames.shape[1:] == (size[1], size[0], 3)


@pytest.mark.parametrize(
    ("word", "layout", "largest"),
    [
        ("f", "gray", 15),
        ("0f", "gray", 15),
        ("10", "gray", None),
        ("fff", "rgb24", 4095),
        ("000fff", "rgb24", None),
        ("ffffff", "xrgb", None),
    ],
)
def test_words_too_narrow_for_their_format_get_a_note(tmp_path, open_clip, word, layout, largest):
    (tmp_path / "a.mem").write_text(f"{word}\n" * 128)
    notes = open_clip(f"{tmp_path / 'a.mem'}:16x8:{layout}").notes
    found = [note for note in notes if "no value passes" in note]
    assert [f"passes {largest}," in note for note in found] == [True] * bool(largest)
