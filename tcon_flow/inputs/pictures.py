"""Still and animated pictures, through Pillow. Code values are not converted."""

import re
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import chain, islice, repeat
from pathlib import Path
from typing import Any

from PIL import ExifTags, Image, PngImagePlugin, UnidentifiedImageError

from scoreboards.observed import Pixels
from tcon_flow.inputs.depths import to_rgb, upright
from tcon_flow.inputs.hdr import HDR_NOTE, is_hdr_picture
from tcon_flow.inputs.limits import MAX_FRAMES, too_many_pixels
from tcon_flow.inputs.pacing import Pacer
from tcon_flow.inputs.source import Size, Source, size_text
from tcon_spec.errors import InputError

_SUFFIXES = {
    "PNG": ".png .apng",
    "JPEG": ".jpg .jpeg .jpe .jfif .mpo",
    "BMP": ".bmp",
    "TIFF": ".tif .tiff",
    "PPM": ".ppm .pgm .pbm .pnm",
    "WEBP": ".webp",
    "GIF": ".gif",
    "AVIF": ".avif",
    "JPEG2000": ".jp2 .j2k",
    "QOI": ".qoi",
    "TGA": ".tga",
}
PICTURE_SUFFIXES = frozenset([*" ".join(_SUFFIXES.values()).split(), ".heic", ".heif", ".hif"])
_HEIF_BRANDS = re.compile(rb"he[iv][cxms]|m[is]f1")
_PNG_SIGNATURE_BYTES = 8
_MAX_PNG_CHUNKS = 1_000_000

# Pillow warns of sizes that our limits cover, and of metadata that is not used.
warnings.filterwarnings("ignore", module=r"PIL\.")


@dataclass(frozen=True)
class _Picture(Source):
    path: Path
    pages: tuple[int, ...]

    def read(self, size: Size) -> Iterator[Pixels]:
        with _reading(self.name):
            with _open(self.path) as image:
                image.verify()  # a PNG's checksums, which decoding skips
            with _open(self.path) as image:
                for page in self.pages[: self.count]:
                    image.seek(page)
                    pixels = to_rgb(image, self.path)
                    yield upright(pixels, _orientation(image))

    def verify(self) -> None:
        assert self.size
        for _ in self.read(self.size):
            pass


def read_picture(path: Path) -> Pixels:
    """A picture file's first frame."""
    source = open_picture(path, str(path), [])
    if source is None or source.size is None:
        raise InputError(f"{path}: this is not a picture")
    return next(source.read(source.size))


def open_picture(path: Path, name: str, notes: list[str]) -> Source | None:
    """None if the file may be a video."""
    with _reading(name):
        if not path.stat().st_size:
            raise InputError(f"{name}: the file is empty")
        try:
            image = _open(path)
        except UnidentifiedImageError:
            if path.suffix.lower() not in PICTURE_SUFFIXES:
                return None
            raise InputError(f"{name}: this is not a picture, or its start is damaged") from None
        with image:
            if image.format == "JPEG" and path.suffix.lower() in (".mjpg", ".mjpeg"):
                return None
            if is_hdr_picture(image, path):
                notes.append(f"{name}: {HDR_NOTE}")
            size = _size(image)
            pages = _pages(image, name)
            if len(pages) > 1 and image.format != "TIFF":
                pages = _paced(image, pages, name, notes)
            return _Picture(name, len(pages), size, path, pages)


def _open(path: Path) -> Image.Image:
    with path.open("rb") as file:
        start = file.read(64)
    if start[4:8] == b"ftyp" and _HEIF_BRANDS.match(start, 8) and b"avif" not in start:
        return _open_heif(path)
    Image.init()
    # TGA has no signature, so it is tried only on files that are named so.
    formats = [kind for kind in _SUFFIXES if kind != "TGA" or path.suffix.lower() == ".tga"]
    image = Image.open(path, formats=[kind for kind in formats if kind in Image.OPEN])
    if image.format == "PNG":
        image.info.update(_png_metadata(path))
    return image


def _open_heif(path: Path) -> Image.Image:
    from pillow_heif import HeifImageFile  # it joins a phone's tiles, and turns the picture itself

    try:
        return HeifImageFile(path)
    except SyntaxError:
        raise UnidentifiedImageError from None


def _png_metadata(path: Path) -> dict[Any, Any]:
    """EXIF and XMP may follow the pixels, where Pillow would meet them only after decoding."""
    with path.open("rb") as file:
        chunks, start = PngImagePlugin.PngStream(file), _PNG_SIGNATURE_BYTES
        with suppress(SyntaxError, ValueError, OSError, struct.error):  # `verify` finds any damage
            for _ in range(_MAX_PNG_CHUNKS):
                file.seek(start)
                kind, position, length = chunks.read()
                if kind == b"IEND":
                    break
                if kind in (b"eXIf", b"tEXt", b"zTXt", b"iTXt"):
                    chunks.call(kind, position, length)
                elif kind == b"cICP":  # which Pillow ignores
                    chunks.im_info["transfer"] = int.from_bytes(file.read(2)[1:])
                start = position + length + 4
    wanted = ("exif", "Raw profile type exif", "XML:com.adobe.xmp", "xmp", "transfer")
    return {key: value for key, value in chunks.im_info.items() if key in wanted}


def _paced(
    image: Image.Image, pages: tuple[int, ...], name: str, notes: list[str]
) -> tuple[int, ...]:
    """An animation's pages, each repeated for its duration."""
    lengths = []
    for page in pages:
        image.seek(page)
        if image.format in ("WEBP", "AVIF"):  # these give a length only with the pixels
            image.load()
        lengths.append(image.info.get("duration", 0) / 1000)
    pacer = Pacer(lengths, tick=0.01 if image.format == "GIF" else 0.001)
    showings = (
        repeat(page, pacer.showings(length)) for page, length in zip(pages, lengths, strict=True)
    )
    paced = tuple(islice(chain.from_iterable(showings), MAX_FRAMES + 1)) or pages[:1]
    if pacer.is_uneven:
        notes.append(f"{name}: {pacer.note(len(pages), len(paced))}")
    return paced


def _pages(image: Image.Image, name: str) -> tuple[int, ...]:
    if image.format == "HEIF":  # the others are a burst's rejects, or depth maps
        return (image.tell(),)
    # A camera's MPO holds previews and depth maps after the photograph.
    count = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
    if image.format != "TIFF":
        return tuple(range(count > 1 and bool(image.info.get("default_image")), count))
    pages, size = [0], _size(image)
    for page in range(1, count):
        image.seek(page)
        if image.getexif().get(ExifTags.Base.NewSubfileType, 0) & 1:  # a thumbnail
            continue
        if _size(image) != size:
            raise InputError(
                f"{name}: page {page + 1} is {size_text(_size(image))}, but the first is "
                f"{size_text(size)}; save the pages as separate files"
            )
        pages.append(page)
    return tuple(pages)


def _orientation(image: Image.Image) -> int:
    if image.format in ("TIFF", "HEIF"):  # their decoders turn them
        return 1
    try:
        # PNG's own getexif decodes the picture, to look for a chunk after it.
        return int(Image.Image.getexif(image).get(ExifTags.Base.Orientation, 1))
    except (SyntaxError, ValueError, TypeError, struct.error):  # viewers ignore damaged EXIF
        return 1


def _size(image: Image.Image) -> Size:
    return (image.height, image.width) if 5 <= _orientation(image) <= 8 else image.size


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise too_many_pixels(name) from None
    except Exception as error:  # each of Pillow's decoders fails in its own way
        if isinstance(error, OSError) and error.strerror and error.filename:
            raise InputError(f"{name}: cannot read it: {error.strerror}") from None
        raise InputError(f"{name}: the picture is damaged or cut short ({error})") from None
