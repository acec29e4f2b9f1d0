"""Detect a truncated video.

FFmpeg mostly accepts an early end, so each container's recorded length is checked here.
"""

from pathlib import Path

from av.video.stream import VideoStream

_HEADER_BYTES = 4096
_TRANSPORT_SYNC = b"\x47"
_TRANSPORT_PACKETS = {188: 0, 192: 4, 204: 0}  # each length, and where its sync byte stands
_MATROSKA_SEGMENT = b"\x18\x53\x80\x67"


def ends_early(stream: VideoStream, path: Path, last_packet_end: int) -> bool:
    length, kinds = path.stat().st_size, stream.container.format.name.split(",")
    with path.open("rb") as file:
        start = file.read(_HEADER_BYTES)
    if "yuv4mpegpipe" in kinds:
        return length > last_packet_end + 2  # a stray line end is not a frame
    if "mpegts" in kinds:
        return any(
            length % packet and not start[sync::packet].strip(_TRANSPORT_SYNC)
            for packet, sync in _TRANSPORT_PACKETS.items()
        )
    if "matroska" in kinds:
        return length < _matroska_length(start)
    if "avi" in kinds:
        return length < 8 + int.from_bytes(start[4:8], "little") < 2**32
    return any(entry.pos + entry.size > length for entry in stream.index_entries)


def _matroska_length(start: bytes) -> int:
    """Where the Segment says that it ends; 0 for a live recording, which does not say."""
    _, found, rest = start.partition(_MATROSKA_SEGMENT)
    if not rest:
        return 0
    width = 9 - rest[0].bit_length()
    unknown = (1 << 7 * width) - 1
    size = int.from_bytes(rest[:width], "big") & unknown
    return 0 if size == unknown else start.index(found) + len(found) + width + size
