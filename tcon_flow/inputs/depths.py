"""Bring any of Pillow's modes to upright 8-bit RGB, with transparency laid over black."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image

from scoreboards.observed import Pixels
from tcon_spec.errors import InputError

_PNG_DEPTH_AT = 24


def to_rgb(image: Image.Image, path: Path) -> Pixels:
    if image.format == "PNG" and image.has_transparency_data and image.mode != "P":
        with path.open("rb") as file:
            depth = file.read(_PNG_DEPTH_AT + 1)[-1]
        if depth == 16 and getattr(image, "n_frames", 1) == 1:
            return over_black(_deep_png(path))
        if depth < 8:  # Pillow widens the greys to 8 bits, and not always the transparent one
            white = 2**depth - 1
            image.info["transparency"] = (image.info["transparency"] & white) * 255 // white
    if image.mode.startswith(("I", "F")):
        return np.repeat(_deep_grey(image, path)[..., None], 3, axis=2)
    if image.has_transparency_data:
        return over_black(np.asarray(image.convert("RGBA")))
    return np.asarray(image if image.mode == "RGB" else image.convert("RGB"))


def over_black(rgba: NDArray[Any]) -> Pixels:
    """From 8 or 16 bits a channel."""
    full = int(np.iinfo(rgba.dtype).max)
    divisor = full * full // 255
    light = np.multiply(rgba[..., :3], rgba[..., 3:], dtype="u2" if full == 255 else "u8")
    return ((light + divisor // 2) // divisor).astype(np.uint8)


def upright(pixels: Pixels, orientation: int) -> Pixels:
    """Undo an EXIF orientation."""
    if 5 <= orientation <= 8:
        pixels = pixels.swapaxes(0, 1)
    rows = -1 if orientation in (3, 4, 7, 8) else 1
    columns = -1 if orientation in (2, 3, 6, 7) else 1
    return pixels[::rows, ::columns]


def _deep_png(path: Path) -> NDArray[Any]:
    """Pillow brings samples to 8 bits first, and then cannot tell which ones are transparent."""
    import av

    decoder = av.CodecContext.create("png", "r")
    frame = (decoder.decode(av.Packet(path.read_bytes())) or decoder.decode(None))[0]
    return frame.to_ndarray(format="rgba64le")


def _deep_grey(image: Image.Image, path: Path) -> NDArray[np.uint8]:
    values = np.asarray(image)
    tags = image.getexif() if image.format == "TIFF" else Image.Exif()
    bits = np.max(tags.get(ExifTags.Base.BitsPerSample, 16))
    white = 1 if image.mode == "F" else 2 ** min(int(bits), 16) - 1
    if not 0 <= values.min() <= values.max() <= white:
        raise InputError(
            f"{path}: its values run from {values.min():g} to {values.max():g}, not within 0 to "
            f"{white}; save it with 8 or 16 bits"
        )
    greys = np.rint(values.astype(np.float32) * (255 / white)).astype(np.uint8)
    white_is_zero = tags.get(ExifTags.Base.PhotometricInterpretation) == 0
    return 255 - greys if white_is_zero else greys
