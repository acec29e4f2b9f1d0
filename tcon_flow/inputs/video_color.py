"""A decoded video frame as upright RGB, by the stream's own matrix and range."""

from collections.abc import Iterator

import numpy as np
from av import VideoFrame
from av.video.reformatter import ColorRange, Colorspace, Interpolation, VideoReformatter

from scoreboards.observed import Pixels
from tcon_flow.inputs.depths import over_black, upright
from tcon_flow.inputs.hdr import HDR_NOTE, HDR_TRANSFERS
from tcon_flow.inputs.video_shape import orientation

_UNSPECIFIED = 2  # a code point of ITU-T H.273
_FULL_RANGE = np.rint((np.arange(256) - 16) * 255 / 219).clip(0, 255).astype(np.uint8)

# FFmpeg's default path is up to three codes out, and repeats each chroma sample.
_EXACT = Interpolation.BILINEAR | Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT


def frame_to_rgb(frame: VideoFrame, reformatter: VideoReformatter) -> Pixels:
    has_alpha = frame.format.has_palette or any(part.is_alpha for part in frame.format.components)
    # FFmpeg takes every grey format as full range, whatever the stream says.
    is_limited_grey = frame.color_range == ColorRange.MPEG and _is_grey(frame)
    converted = reformatter.reformat(
        frame,
        format="rgba" if has_alpha else "rgb24",
        src_colorspace=_guessed_matrix(frame),
        src_color_range=ColorRange.JPEG if is_limited_grey else frame.color_range,
        dst_color_range=ColorRange.JPEG,
        interpolation=_EXACT,
        threads=1,
    ).to_ndarray()
    if is_limited_grey:
        converted[..., :3] = _FULL_RANGE[converted[..., :3].astype(np.uint8)]
    pixels = over_black(converted) if has_alpha else converted.astype(np.uint8, copy=False)
    return upright(pixels, orientation(frame))


def color_notes(frame: VideoFrame) -> Iterator[str]:
    if matrix := _guessed_matrix(frame):
        name = "BT.709" if matrix == Colorspace.ITU709 else "BT.601"
        yield f"it names no colour matrix, so {name} is used, as players do at this size"
    if frame.color_trc in HDR_TRANSFERS:
        yield HDR_NOTE
    if frame.interlaced_frame:
        yield "it is interlaced; each pair of fields is taken as one frame"


def _is_grey(frame: VideoFrame) -> bool:
    return frame.format.name.startswith(("gray", "ya"))


def _guessed_matrix(frame: VideoFrame) -> Colorspace | None:
    has_chroma = any(part.is_chroma for part in frame.format.components) and not frame.format.is_rgb
    if frame.colorspace != _UNSPECIFIED or not has_chroma:
        return None
    return Colorspace.ITU709 if frame.width >= 1280 or frame.height > 576 else Colorspace.ITU601
