"""Count a video's frames without decoding them, and notice a file that was cut short.

FFmpeg mostly takes an early end for the true one, so each container's own claim is checked here.
"""

from pathlib import Path

import av
from av.container import InputContainer
from av.video.stream import VideoStream

from tcon_spec.errors import InputError

_TRANSPORT_PACKET_BYTES = (188, 192, 204)
_MATROSKA_HEADER_BYTES = 4096


def count_frames(
    container: InputContainer, stream: VideoStream, path: Path, name: str, room: int
) -> int:
    count = end = 0
    try:
        for packet in container.demux(stream):
            if not packet.size:
                continue
            if packet.is_corrupt:
                raise cut_short(name, count)
            end = max(end, (packet.pos or 0) + packet.size)
            count += not packet.is_discard  # an edit list hides the frames before a cut
            if count >= room:
                return count
    except av.FFmpegError:
        raise cut_short(name, count) from None
    if not count or _ends_early(container, stream, path, end):
        raise cut_short(name, count)
    return count


def cut_short(name: str, whole_frames: int) -> InputError:
    cure = f"; --frames {whole_frames} runs the part before that" if whole_frames else ""
    return InputError(f"{name}: the video is cut short or damaged at frame {whole_frames}{cure}")


def _ends_early(container: InputContainer, stream: VideoStream, path: Path, end: int) -> bool:
    length, kinds = path.stat().st_size, container.format.name.split(",")
    with path.open("rb") as file:
        start = file.read(_MATROSKA_HEADER_BYTES)
    if "yuv4mpegpipe" in kinds:
        return length > end + 2  # a stray line end is not a frame
    if "mpegts" in kinds:
        return all(length % packet for packet in _TRANSPORT_PACKET_BYTES)
    if "matroska" in kinds:
        return length < _matroska_length(start)
    if "avi" in kinds:
        return length < 8 + int.from_bytes(start[4:8], "little") < 2**32
    return any(entry.pos + entry.size > length for entry in stream.index_entries)


def _matroska_length(start: bytes) -> int:
    """Where the Segment says that it ends; 0 for a live recording, which does not say."""
    at = start.find(b"\x18\x53\x80\x67") + 4
    width = 9 - start[at].bit_length()
    unknown = (1 << 7 * width) - 1
    size = int.from_bytes(start[at : at + width], "big") & unknown
    return 0 if size == unknown else at + width + size
