"""Open a video with PyAV, and decode it to its end or refuse it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Disposition
from av.video.stream import VideoStream

from tcon_flow.inputs import limits
from tcon_flow.inputs.raw import Raw
from tcon_flow.inputs.video_ending import ends_early
from tcon_spec.errors import InputError

# FFmpeg would draw a text file as a terminal's screen, and follow a playlist to other files.
_NOT_VIDEO = frozenset({"tty", "bin", "xbin", "adf", "idf", "concat", "hls", "dash"})
_PIXEL_LIMIT = {"max_pixels": str(limits.MAX_SOURCE_PIXELS)}


class CutShort(InputError):
    def __init__(self, name: str, whole_frames: int) -> None:
        advice = f"; --frames {whole_frames} runs the part before that" if whole_frames else ""
        super().__init__(
            f"{name}: the video is cut short or damaged at frame {whole_frames}{advice}"
        )


def decoded(
    container: InputContainer, stream: VideoStream, path: Path, name: str, raw: Raw | None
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
                    raise CutShort(name, count)
                if raw:
                    raw.tag(frame)
                yield frame
                count += 1
        else:
            if count and not ends_early(stream, path, end):
                return
    raise CutShort(name, count)


@contextmanager
def opened(path: Path, name: str, raw: Raw | None) -> Iterator[tuple[InputContainer, VideoStream]]:
    unreadable = InputError(f"{name}: this is not a picture or a video, or it is cut short")
    try:
        # With the prefix, a colon in a file's name is not taken for a protocol.
        container = av.open(
            f"file:{path}",
            format="rawvideo" if raw else None,
            options={"protocol_whitelist": "file", **_PIXEL_LIMIT, **(raw.options if raw else {})},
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
