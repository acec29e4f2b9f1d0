"""Video, measured first and then read one frame at a time."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, pairwise, repeat
from pathlib import Path

import av
from av.container import InputContainer
from av.video.reformatter import VideoReformatter
from av.video.stream import VideoStream

from scoreboards.observed import Pixels
from tcon_flow.inputs import limits
from tcon_flow.inputs.pacing import SAMPLE_FRAMES, Pacer
from tcon_flow.inputs.raw import Raw
from tcon_flow.inputs.source import Size, Source, size_text
from tcon_flow.inputs.video_color import color_notes, frame_to_rgb
from tcon_flow.inputs.video_decoding import CutShort, decoded, opened
from tcon_flow.inputs.video_shape import pixel_aspect, shape_notes, upright_size
from tcon_flow.report.progress import frame_progress
from tcon_spec.errors import InputError

_BROADCAST_FORMATS = ("mpegts", "mpeg", "ogg")
_LONGEST_BROADCAST_GAP = 10  # seconds; a longer one is a join, where the clock jumps
_ASPECTS = (1 / 16, 16)  # one beyond these is damage


@dataclass(frozen=True)
class _Video(Source):
    path: Path
    raw: Raw | None
    showings: dict[int, int]  # of each frame that is not shown exactly once

    def read(self, size: Size) -> Iterator[Pixels]:
        reformatter, left = VideoReformatter(), self.count
        with opened(self.path, self.name, self.raw) as (container, stream):
            frames = decoded(container, stream, self.path, self.name, self.raw)
            for number, frame in enumerate(frames):
                if times := min(self.showings.get(number, 1), left):
                    yield from repeat(frame_to_rgb(frame, reformatter), times)
                    left -= times
                if not left:
                    return
        raise InputError(f"{self.name}: the file changed during the run")


def open_video(
    path: Path, name: str, room: int, scaled: bool, notes: list[str], raw: Raw | None = None
) -> Source:
    """Decode up to `room` frames and drop them.

    That costs little beside a run, gives the exact count, and finds any damage before it starts.
    """
    with opened(path, name, raw) as (container, stream):
        codec = stream.codec_context
        limits.check_source_size((codec.width or 1, codec.height or 1), name, scaled)
        if min(stream.frames, room) > limits.MAX_FRAMES:
            raise limits.too_many_frames(name)
        pacer = _pacer(container, stream)
    showings: dict[int, int] = {}
    count, size, aspect, started = 0, None, 1.0, None
    with (
        opened(path, name, raw) as (container, stream),
        frame_progress(min(stream.frames, room), "reading", delay=1) as bar,
    ):
        may_jump = container.format.name in _BROADCAST_FORMATS

        def lengthen(number: int, seconds: float | None) -> int:
            """A frame is counted once as it comes, since only the next one tells its length."""
            is_jump = may_jump and (seconds or 0) > _LONGEST_BROADCAST_GAP
            if (times := pacer.showings(None if is_jump else seconds)) != 1:
                showings[number] = times
            return times - 1

        try:
            for number, frame in enumerate(decoded(container, stream, path, name, raw)):
                if size is None:
                    size, aspect = upright_size(frame), pixel_aspect(frame, _aspect(stream))
                    said = [*color_notes(frame), *shape_notes(frame, aspect, scaled)]
                    notes += [f"{name}: {note}" for note in said]
                elif upright_size(frame) != size and not scaled:
                    raise InputError(
                        f"{name}: frame {number} is {size_text(upright_size(frame))}, but the "
                        f"first is {size_text(size)}; add --size to scale them alike"
                    )
                time = _time(frame, stream)
                if started is not None and time is not None:
                    count += lengthen(number - 1, time - started)
                started, count = time, count + 1
                bar.update()
                if count >= room:
                    break
            else:
                last = float((frame.duration or 0) * (frame.time_base or 0))
                count += lengthen(number, max(last, pacer.period))
        except CutShort:
            raise CutShort(name, count) from None
    if pacer.is_uneven:
        notes.append(f"{name}: {pacer.note(number + 1, min(count, room))}")
    aspect = aspect if scaled else 1.0
    return _Video(
        name, count, size, path, raw, showings, pixel_aspect=aspect, frame_seconds=pacer.period
    )


def _time(frame: av.VideoFrame, stream: VideoStream) -> float | None:
    # AVI stores only the times of decoding, and FFmpeg's guesses at the others are out of order.
    ticks = frame.dts if stream.container.format.name == "avi" else frame.pts
    return None if ticks is None else float(ticks * (stream.time_base or 0))


def _aspect(stream: VideoStream) -> float:
    aspect = float(stream.sample_aspect_ratio or stream.codec_context.sample_aspect_ratio or 1)
    return aspect if _ASPECTS[0] <= aspect <= _ASPECTS[1] else 1.0


def _pacer(container: InputContainer, stream: VideoStream) -> Pacer:
    """From the times of the first packets, which need no decoding."""
    times = []
    with suppress(av.FFmpegError):
        for packet in islice(container.demux(stream), SAMPLE_FRAMES):
            times += [] if packet.pts is None else [packet.pts]
    tick = float(stream.time_base or 0)
    return Pacer([tick * (end - start) for start, end in pairwise(sorted(times))], tick)
