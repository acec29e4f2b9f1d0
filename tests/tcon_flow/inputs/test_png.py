"""Every kind of PNG, against pypng, which shares no code with Pillow or FFmpeg."""

import struct
import zlib

import numpy as np
import png
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tcon_flow.inputs.pictures import read_picture
from tcon_spec.errors import InputError

KINDS = [
    *((kind, depth) for kind in ("grey", "keyed grey") for depth in (1, 2, 4, 8, 16)),
    *((kind, depth) for kind in ("palette", "palette alpha") for depth in (1, 2, 4, 8)),
    *(
        (kind, depth)
        for kind in ("rgb", "keyed rgb", "grey alpha", "rgb alpha")
        for depth in (8, 16)
    ),
]


def write_png(path, kind, depth, size=(33, 19), interlace=False, seed=0, **extra):
    rng = np.random.default_rng(seed)
    planes = 3 if "rgb" in kind else 1
    if "palette" in kind:
        entries = rng.integers(0, 256, (2**depth, 3 + ("alpha" in kind)))
        extra["palette"] = list(map(tuple, entries.tolist()))
    else:
        extra |= {"greyscale": planes == 1, "alpha": "alpha" in kind}
        planes += "alpha" in kind
    samples = rng.integers(0, 2**depth, (size[1], size[0], planes))
    if "keyed" in kind:
        key = samples[-1, -1] | 1
        samples[0, ::2], samples[0, 1::2] = key, key ^ 1  # the key, and its nearest neighbour
        extra["transparent"] = tuple(key.tolist())
    with path.open("wb") as file:
        writer = png.Writer(*size, bitdepth=depth, interlace=interlace, **extra)
        writer.write(file, samples.reshape(size[1], -1).tolist())
    return path


def over_black_by_pypng(path):
    width, height, rows, info = png.Reader(bytes=path.read_bytes()).asRGBA()
    rgba = np.array(list(rows)).reshape(height, width, 4) / (2 ** info["bitdepth"] - 1)
    return 255 * rgba[..., :3] * rgba[..., 3:]


@pytest.mark.parametrize("interlace", [False, True])
@pytest.mark.parametrize(("kind", "depth"), KINDS)
def test_every_colour_type_and_depth_is_within_one_code(tmp_path, kind, depth, interlace):
    path = write_png(tmp_path / "a.png", kind, depth, interlace=interlace)
    assert np.abs(read_picture(path) - over_black_by_pypng(path)).max() < 1


@given(st.sampled_from(KINDS), st.tuples(*[st.integers(1, 12)] * 2), st.booleans(), st.integers(0))
def test_any_size_is_within_one_code(tmp_path, kind, size, interlace, seed):
    path = write_png(tmp_path / "a.png", *kind, size, interlace, seed)
    picture = read_picture(path)
    assert picture.shape == (size[1], size[0], 3)
    assert np.abs(picture - over_black_by_pypng(path)).max() < 1


def test_gamma_and_background_chunks_change_no_code(tmp_path):
    plain = write_png(tmp_path / "a.png", "rgb alpha", 8)
    tagged = write_png(tmp_path / "b.png", "rgb alpha", 8, gamma=1.0, background=(255, 0, 0))
    assert np.array_equal(read_picture(plain), read_picture(tagged))


@given(st.sampled_from(KINDS), st.data())
def test_a_damaged_file_is_refused_or_read_right(tmp_path, kind, data):
    path = write_png(tmp_path / "a.png", *kind, (9, 5))
    clean, damaged = read_picture(path), bytearray(path.read_bytes())
    at = data.draw(st.integers(0, len(damaged) - 1))
    if data.draw(st.booleans()):
        del damaged[at:]
    else:
        damaged[at] ^= data.draw(st.integers(1, 255))
    path.write_bytes(damaged)
    try:
        assert np.array_equal(read_picture(path), clean)
    except InputError as error:
        assert "a.png" in str(error)


@pytest.mark.parametrize(
    ("size", "message"),
    [((8193, 2), "8192x8192.*--size"), ((12000, 12000), "million"), ((2**30, 2**30), "million")],
)
def test_a_huge_picture_is_refused_from_its_header(tmp_path, open_clip, size, message):
    path = write_png(tmp_path / "huge.png", "rgb", 8)
    data = bytearray(path.read_bytes())
    data[16:24] = struct.pack(">II", *size)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    path.write_bytes(data)
    with pytest.raises(InputError, match=f"huge.png.*{message}"):
        open_clip(path)
