"""A still with a PQ or HLG transfer function gets the note that a video gets."""

import io

import pillow_heif
import pytest
from PIL import Image, PngImagePlugin

GREY = Image.new("RGB", (64, 64), (128, 128, 128))


def avif(path, transfer):
    GREY.save(file := io.BytesIO(), "AVIF")
    data = bytearray(file.getvalue())
    data[data.index(b"colrnclx") + 11] = transfer
    path.write_bytes(data)


def heic(path, transfer):
    pillow_heif.from_pillow(GREY).save(path, transfer_characteristics=transfer)


def png(path, transfer):
    (chunks := PngImagePlugin.PngInfo()).add(b"cICP", bytes([9, transfer, 0, 1]))
    GREY.save(path, pnginfo=chunks)


def jpg(path, transfer):
    GREY.save(path, icc_profile=bytes(128) + b"cicp" + bytes([0, 0, 0, 0, 9, transfer, 0, 1]))


@pytest.mark.parametrize("save", [avif, heic, png, jpg])
@pytest.mark.parametrize(("transfer", "is_hdr"), [(16, True), (18, True), (13, False)])
def test_only_an_hdr_still_gets_the_note(tmp_path, open_clip, save, transfer, is_hdr):
    save(path := tmp_path / f"a.{save.__name__}", transfer)
    assert any("it is HDR" in note for note in open_clip(path).notes) == is_hdr


def test_a_folder_of_hdr_frames_gets_one_note(tmp_path, open_clip):
    for number in range(5):
        png(tmp_path / f"{number}.png", 16)
    (note,) = open_clip(tmp_path).notes
    assert "so are 4 more" in note
