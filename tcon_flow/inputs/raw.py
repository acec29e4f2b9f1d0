"""Frames of bare samples, as in .yuv and .rgb files. FFmpeg knows the layouts."""

from dataclasses import dataclass

import av
from av.video.format import names as pixel_formats

from tcon_flow.inputs.source import Size, size_text
from tcon_flow.inputs.stated import Stated
from tcon_spec.errors import InputError
from tcon_spec.names import nearest_name

_ALIASES = {
    **dict.fromkeys(("i420", "iyuv", "420", "420p", "yuv420", "p420"), "yuv420p"),
    **dict.fromkeys(("i422", "422p"), "yuv422p"),
    **dict.fromkeys(("i444", "444p"), "yuv444p"),
    **dict.fromkeys(("yuy2", "yuyv"), "yuyv422"),
    **dict.fromkeys(("rgb", "rgb888"), "rgb24"),
    **dict.fromkeys(("bgr", "bgr888"), "bgr24"),
    "uyvy": "uyvy422",
    "grey": "gray",
}
_MATRICES = {"bt601": 6, "bt709": 1, "bt2020": 9}  # code points of ITU-T H.273
_RANGES = {"limited": 1, "full": 2}


@dataclass(frozen=True)
class Raw:
    size: Size
    layout: str
    matrix: int | None
    range: int | None

    @property
    def options(self) -> dict[str, str]:
        return {"video_size": size_text(self.size), "pixel_format": self.layout}

    def tag(self, frame: av.VideoFrame) -> None:
        frame.colorspace = self.matrix or frame.colorspace
        frame.color_range = self.range or frame.color_range


def describe_raw(stated: Stated, name: str, scaled: bool, notes: list[str]) -> Raw:
    suffix = stated.path.suffix.lower().lstrip(".")
    size = stated.size(name, _layout(suffix) or "yuv420p", scaled)
    words = [word for word in stated.formats if word not in _MATRICES and word not in _RANGES]
    for word in words:
        if not _layout(word):
            nearest = nearest_name(word, pixel_formats)
            raise InputError(
                f"{name}: {word!r} is not one of FFmpeg's pixel formats, such as yuv420p, nv12 or "
                "rgb24" + (f"; did you mean {nearest}?" if nearest else "")
            )
    layouts = set(map(_layout, words)) or _layouts_in_name(stated, suffix)
    if len(layouts) != 1:
        raise InputError(
            f"{name}: state one pixel format, as in {stated.path}:{size_text(size)}:yuv420p; "
            "others are nv12, yuyv422, yuv420p10le and rgb24"
        )
    matrix, span = (
        next((table[word] for word in stated.words if word in table), None)
        for table in (_MATRICES, _RANGES)
    )
    raw = Raw(size, layouts.pop(), matrix, span)
    _check_length(stated, raw, name)
    notes.append(f"{name}: read as {size_text(size)} {raw.layout}")
    return raw


def _layout(word: str) -> str:
    """FFmpeg's name, or nothing. With no byte order it is little-endian."""
    return next((n for n in (_ALIASES.get(word, word), f"{word}le") if n in pixel_formats), "")


def _layouts_in_name(stated: Stated, suffix: str) -> set[str]:
    words = stated.name_words
    if any(word.endswith(("bit", "bits")) and word not in ("8bit", "8bits") for word in words):
        return set()  # 420 would then not be the whole of it
    # In gray_ramp.yuv the word is about the picture.
    found = {_layout(word) for word in words if not word.isalpha() or word in ("yuyv", "uyvy")}
    return found - {""} or {_layout(suffix)} - {""}


def _check_length(stated: Stated, raw: Raw, name: str) -> None:
    try:
        with av.open(f"file:{stated.path}", format="rawvideo", options=raw.options) as container:
            first = next(container.demux())
            frame_bytes, is_whole = first.size, not first.is_corrupt
    except (av.FFmpegError, StopIteration):
        raise InputError(f"{name}: FFmpeg cannot read it as {raw.layout}") from None
    length = stated.path.stat().st_size
    if not frame_bytes or not is_whole or length % frame_bytes:
        each = f", which take {frame_bytes:,} each" if is_whole and frame_bytes else ""
        raise InputError(
            f"{name}: its {length:,} bytes are no whole number of {size_text(raw.size)} "
            f"{raw.layout} frames{each}; check the size and the format"
        )
