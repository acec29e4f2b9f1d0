import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageCms, ImageOps

from tcon_flow.inputs.pictures import read_picture
from tcon_spec.errors import InputError

NOISE = np.random.default_rng(1).integers(0, 256, (6, 10, 3), np.uint8)
GREYS = np.arange(256).reshape(16, 16)


def flat(color, mode="RGB", size=(16, 8)):
    return Image.new(mode, size, color)


def first_pixels(clip):
    return [frame[0, 0].tolist() for frame in clip.frames()]


@pytest.mark.parametrize("suffix", ["png", "bmp", "tif", "ppm", "webp", "tga", "qoi", "jp2"])
def test_lossless_formats_keep_every_code(tmp_path, suffix):
    Image.fromarray(NOISE).save(tmp_path / f"a.{suffix}", lossless=True)
    assert np.array_equal(read_picture(tmp_path / f"a.{suffix}"), NOISE)


@pytest.mark.parametrize(
    ("name", "mode", "color", "expected"),
    [
        ("a.jpg", "RGB", (200, 100, 50), (200, 100, 50)),
        ("a.jpg", "L", 77, (77, 77, 77)),
        ("a.jpg", "CMYK", (0, 255, 128, 51), (204, 0, 102)),
        ("a.tif", "CMYK", (0, 255, 128, 51), (204, 0, 102)),
        ("a.tif", "RGBA", (200, 100, 50, 128), (100, 50, 25)),
        ("a.tif", "LA", (200, 51), (40, 40, 40)),
        ("a.webp", "RGBA", (200, 100, 50, 128), (100, 50, 25)),
        ("a.pbm", "1", 1, (255, 255, 255)),
        ("a.gif", "RGB", (200, 100, 50), (200, 100, 50)),
    ],
)
def test_each_mode_gives_its_colour(tmp_path, name, mode, color, expected):
    flat(color, mode).save(tmp_path / name, lossless=True)
    assert np.abs(read_picture(tmp_path / name) - np.array(expected)).max() <= 1


@pytest.mark.parametrize(
    ("values", "options"),
    [
        ((GREYS * 257).astype("u2"), {"byteorder": "<"}),
        ((GREYS * 257).astype("u2"), {"byteorder": ">"}),
        ((65535 - GREYS * 257).astype("u2"), {"photometric": "miniswhite"}),
        ((255 - GREYS).astype("u1"), {"photometric": "miniswhite"}),
        (np.dstack([GREYS * 257] * 3).astype("u2"), {"photometric": "rgb"}),
        ((GREYS / 255).astype("f4"), {}),
    ],
)
def test_deep_tiff_is_scaled_and_not_clipped(tmp_path, values, options):
    tifffile.imwrite(tmp_path / "a.tif", values, **options)
    assert np.array_equal(read_picture(tmp_path / "a.tif"), np.dstack([GREYS] * 3))


def test_floating_point_beyond_one_is_refused(tmp_path):
    tifffile.imwrite(tmp_path / "a.tif", GREYS.astype("f4"))
    with pytest.raises(InputError, match=r"a\.tif: its values run from 0 to 255"):
        read_picture(tmp_path / "a.tif")


@pytest.mark.parametrize("white", [1023, 4095, 65535])
@pytest.mark.parametrize(("magic", "planes"), [("P5", 1), ("P6", 3)])
def test_ppm_follows_its_own_maximum(tmp_path, white, magic, planes):
    samples = np.rint(np.dstack([GREYS] * planes) * white / 255).astype(">u2")
    (tmp_path / "a.ppm").write_bytes(f"{magic} 16 16 {white}\n".encode() + samples.tobytes())
    assert np.array_equal(read_picture(tmp_path / "a.ppm"), np.dstack([GREYS] * 3))


@pytest.mark.parametrize("suffix", ["jpg", "png", "tif", "webp"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_exif_rotation_is_applied_once(tmp_path, open_clip, suffix, orientation):
    path, plain = tmp_path / f"a.{suffix}", tmp_path / f"plain.{suffix}"
    exif = Image.Exif()
    exif[0x0112] = orientation
    Image.fromarray(NOISE).save(path, exif=exif)
    Image.fromarray(NOISE).save(plain)
    stored = Image.fromarray(read_picture(plain))
    stored.getexif()[0x0112] = orientation
    assert np.array_equal(next(open_clip(path).frames()), ImageOps.exif_transpose(stored))


def test_a_colour_profile_is_not_applied(tmp_path):
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("LAB")).tobytes()
    Image.fromarray(NOISE).save(tmp_path / "a.png", icc_profile=profile)
    assert np.array_equal(read_picture(tmp_path / "a.png"), NOISE)


@pytest.mark.parametrize("suffix", ["gif", "png", "webp", "tif"])
def test_an_animation_gives_each_frame(tmp_path, open_clip, suffix):
    colors = [[255, 0, 0], [0, 255, 0], [10, 20, 30]]
    first, *rest = (flat(tuple(color)) for color in colors)
    first.save(tmp_path / f"a.{suffix}", save_all=True, append_images=rest, lossless=True)
    assert first_pixels(open_clip(tmp_path / f"a.{suffix}")) == colors


def test_a_gif_frame_is_laid_over_the_one_before(tmp_path, open_clip):
    second = flat("red")
    second.putpixel((5, 5), (0, 0, 255))
    flat("red").save(tmp_path / "a.gif", save_all=True, append_images=[second])
    assert np.array_equal(list(open_clip(tmp_path / "a.gif").frames())[1], second)


def test_what_is_no_part_of_the_picture_is_left_out(tmp_path, open_clip):
    rest = {"save_all": True, "append_images": [flat("blue"), flat("lime")]}
    flat("red").save(tmp_path / "poster.png", default_image=True, **rest)
    assert first_pixels(open_clip(tmp_path / "poster.png")) == [[0, 0, 255], [0, 255, 0]]
    flat("red").save(tmp_path / "camera.jpg", "MPO", **rest)
    assert open_clip(tmp_path / "camera.jpg").is_still
    with tifffile.TiffWriter(tmp_path / "thumbnail.tif") as file:
        file.write(NOISE)
        file.write(NOISE[:2, :2], subfiletype=1)
    assert open_clip(tmp_path / "thumbnail.tif").is_still


def test_a_page_of_another_size_is_named(tmp_path, open_clip):
    flat("red").save(tmp_path / "a.tif", save_all=True, append_images=[flat("red", size=(4, 4))])
    with pytest.raises(InputError, match=r"a\.tif: page 2 is 4x4"):
        open_clip(tmp_path / "a.tif")


def test_the_content_decides_the_format_and_not_the_name(tmp_path):
    Image.fromarray(NOISE).save(tmp_path / "a.jpg", "PNG")
    assert np.array_equal(read_picture(tmp_path / "a.jpg"), NOISE)


@given(st.sampled_from(["jpg", "bmp", "tif", "ppm", "webp", "gif"]), st.floats(0, 1))
def test_a_picture_cut_short_is_refused_or_whole(tmp_path, suffix, share):
    path = tmp_path / f"a.{suffix}"
    Image.fromarray(np.tile(NOISE, (4, 4, 1))).save(path)
    whole, data = read_picture(path), path.read_bytes()
    path.write_bytes(data[: int(len(data) * share)])
    try:
        assert np.array_equal(read_picture(path), whole)
    except InputError as error:
        assert path.name in str(error)
