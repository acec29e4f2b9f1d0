"""Video through PyAV, one frame at a time."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Disposition
from av.video.reformatter import VideoReformatter
from av.video.stream import VideoStream

from scoreboards.observed import Pixels
from tcon_flow.inputs import limits
from tcon_flow.inputs.source import Size, Source, size_text
from tcon_flow.inputs.video_color import color_notes, frame_to_rgb, upright_size
from tcon_flow.inputs.video_ending import ends_early
from tcon_flow.report.progress import frame_progress
from tcon_spec.errors import InputError

# FFmpeg would draw a text file as a terminal's screen, and follow a playlist to other files.
_NOT_VIDEO = frozenset({"tty", "bin", "xbin", "adf", "idf", "concat", "hls", "dash"})
_PIXEL_LIMIT = {"max_pixels": str(limits.MAX_SOURCE_PIXELS)}


@dataclass(frozen=True)
class _Video(Source):
    path: Path

    def read(self, size: Size) -> Iterator[Pixels]:
        reformatter, number = VideoReformatter(), 0
        with _opened(self.path, self.name) as (container, stream):
            for frame in islice(_decoded(container, stream, self.path, self.name), self.count):
                yield frame_to_rgb(frame, reformatter)
                number += 1
        if number < self.count:
            raise InputError(f"{self.name}: the file changed during the run")


def open_video(path: Path, name: str, room: int, scaled: bool, notes: list[str]) -> Source:
    """Decode up to `room` frames and drop them.

    That costs little beside a run, gives the exact count, and finds any damage before it starts.
    """
    count, size = 0, None
    with _opened(path, name) as (container, stream):
        codec = stream.codec_context
        limits.check_source_size((codec.width or 1, codec.height or 1), name, scaled)
        if min(stream.frames, room) > limits.MAX_FRAMES:
            raise limits.too_many_frames(name)
        with frame_progress(min(stream.frames, room), "reading", delay=1) as bar:
            for frame in islice(_decoded(container, stream, path, name), room):
                if size is None:
                    size = upright_size(frame)
                    notes += [f"{name}: {note}" for note in color_notes(frame)]
                elif upright_size(frame) != size and not scaled:
                    raise InputError(
                        f"{name}: frame {count} is {size_text(upright_size(frame))}, but the "
                        f"first is {size_text(size)}; add --size to scale them alike"
                    )
                count += 1
                bar.update()
    return _Video(name, count, size, path)


def _decoded(
    container: InputContainer, stream: VideoStream, path: Path, name: str
) -> Iterator[av.VideoFrame]:
    count = end = 0
    with suppress(av.FFmpegError):
        for packet in container.demux(stream):
            # A recording may start between key frames, with nothing to decode from.
            if packet.size and not end and not packet.is_keyframe:
                continue
            end = max(end, (packet.pos or 0) + packet.size)
            if packet.is_corrupt:
                break
            for frame in packet.decode():
                assert isinstance(frame, av.VideoFrame)
                if frame.is_corrupt:
                    raise _cut_short(name, count)
                yield frame
                count += 1
        else:
            if count and not ends_early(stream, path, end):
                return
    raise _cut_short(name, count)


def _cut_short(name: str, whole_frames: int) -> InputError:
    cure = f"; --frames {whole_frames} runs the part before that" if whole_frames else ""
    return InputError(f"{name}: the video is cut short or damaged at frame {whole_frames}{cure}")


@contextmanager
def _opened(path: Path, name: str) -> Iterator[tuple[InputContainer, VideoStream]]:
    unreadable = InputError(f"{name}: this is not a picture or a video, or it is cut short")
    try:
        # With the prefix, a colon in a file's name is not taken for a protocol.
        container = av.open(
            f"file:{path}",
            options={"protocol_whitelist": "file", **_PIXEL_LIMIT},
            metadata_errors="ignore",
        )
    except av.FFmpegError:
        raise unreadable from None
    with container:
        if container.format.name in _NOT_VIDEO or not container.streams:
            raise unreadable
        cover = Disposition.attached_pic
        streams = [found for found in container.streams.video if not found.disposition & cover]
        if not streams:
            raise InputError(f"{name}: this file has no video in it, or it is cut short")
        best = container.streams.best("video")
        stream = next((found for found in streams if found is best), streams[0])
        if stream.codec_context is None:
            raise InputError(f"{name}: FFmpeg has no decoder for it; convert it to H.264 or y4m")
        stream.codec_context.options = dict(_PIXEL_LIMIT)
        try:
            yield container, stream
        except av.FFmpegError as error:
            raise InputError(f"{name}: FFmpeg cannot make RGB of it: {error.strerror}") from None
