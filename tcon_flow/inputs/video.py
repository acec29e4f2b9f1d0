"""Video through PyAV, one frame at a time."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Disposition
from av.video.reformatter import VideoReformatter
from av.video.stream import VideoStream

from scoreboards.observed import Pixels
from tcon_flow.inputs.limits import MAX_SOURCE_PIXELS, check_source_size
from tcon_flow.inputs.source import Size, Source, size_text
from tcon_flow.inputs.video_color import color_notes, frame_to_rgb
from tcon_flow.inputs.video_length import count_frames, cut_short
from tcon_spec.errors import InputError

# FFmpeg would draw a text file as a terminal's screen, and follow a playlist to other files.
_NOT_VIDEO = frozenset({"tty", "bin", "xbin", "adf", "idf", "concat", "hls", "dash"})
_PIXEL_LIMIT = {"max_pixels": str(MAX_SOURCE_PIXELS)}


@dataclass(frozen=True)
class _Video(Source):
    path: Path
    scaled: bool

    def read(self, size: Size) -> Iterator[Pixels]:
        reformatter, number = VideoReformatter(), 0
        with _opened(self.path, self.name) as (container, stream):
            try:
                for frame in container.decode(stream):
                    if frame.is_corrupt:
                        break
                    pixels = frame_to_rgb(frame, reformatter)
                    self._check_size(pixels, number)
                    yield pixels
                    number += 1
                    if number == self.count:
                        return
            except av.FFmpegError:
                pass
        raise cut_short(self.name, number)

    def _check_size(self, pixels: Pixels, number: int) -> None:
        size = pixels.shape[1], pixels.shape[0]
        if self.size and size != self.size and not self.scaled:
            raise InputError(
                f"{self.name}: frame {number} is {size_text(size)}, but the first is "
                f"{size_text(self.size)}; add --size to scale them alike"
            )


def open_video(path: Path, name: str, room: int, scaled: bool, notes: list[str]) -> Source:
    """Decodes only the first frame, and counts the others, up to `room`."""
    with _opened(path, name) as (container, stream):
        if stream.codec_context.width:
            check_source_size((stream.codec_context.width, stream.codec_context.height), name, True)
        first = next(container.decode(stream), None)
        if first is None:
            raise cut_short(name, 0)
        height, width = frame_to_rgb(first, VideoReformatter()).shape[:2]
        notes += [f"{name}: {note}" for note in color_notes(first)]
    with _opened(path, name) as (container, stream):
        count = count_frames(container, stream, path, name, room)
    return _Video(name, count, (width, height), path, scaled)


@contextmanager
def _opened(path: Path, name: str) -> Iterator[tuple[InputContainer, VideoStream]]:
    try:
        # With the prefix, a colon in a file's name is not taken for a protocol.
        container = av.open(
            f"file:{path}",
            options={"protocol_whitelist": "file", **_PIXEL_LIMIT},
            metadata_errors="ignore",
        )
    except av.FFmpegError:
        raise InputError(
            f"{name}: this is not a picture or a video, or it is damaged or cut short"
        ) from None
    with container:
        if container.format.name in _NOT_VIDEO:
            raise InputError(f"{name}: this is not a picture or a video")
        cover = Disposition.attached_pic
        streams = [found for found in container.streams.video if not found.disposition & cover]
        if not streams:
            raise InputError(f"{name}: this file has no video in it")
        best = container.streams.best("video")
        stream = next((found for found in streams if found is best), streams[0])
        if stream.codec_context is None:
            raise InputError(f"{name}: FFmpeg has no decoder for it; convert it to H.264 or y4m")
        stream.codec_context.options = dict(_PIXEL_LIMIT)
        try:
            yield container, stream
        except av.FFmpegError as error:
            raise InputError(f"{name}: the video is damaged ({error.strerror})") from None
