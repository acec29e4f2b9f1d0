"""A video's display metadata: rotation, mirroring and pixel aspect ratio."""

import math
import struct
from collections.abc import Iterator

from av import VideoFrame
from av.sidedata.sidedata import SideDataContainer

from tcon_flow.inputs.source import Size

_UNCHANGED = (1, 0, 0, 1)
# EXIF's orientation, by whether the axes swap, and whether the rows and the columns then reverse.
_ORIENTATIONS = {
    (False, False, False): 1,
    (False, False, True): 2,
    (False, True, True): 3,
    (False, True, False): 4,
    (True, False, False): 5,
    (True, False, True): 6,
    (True, True, True): 7,
    (True, True, False): 8,
}


def _matrix(frame: VideoFrame) -> tuple[int, ...]:
    """a, b, c and d of the display matrix, which shows (x, y) at (ax + cy, bx + dy)."""
    # frame.side_data would tie the frame into a cycle, and keep its pixels until a collection.
    found = SideDataContainer(frame).get("DISPLAYMATRIX")  # type: ignore[call-arg]
    if found is None or found.buffer_size < 20:
        return _UNCHANGED
    a, b, _, c, d = struct.unpack_from("5i", bytes(found))
    return a, b, c, d


def orientation(frame: VideoFrame) -> int:
    a, b, c, d = _matrix(frame)
    return _ORIENTATIONS[(True, b < 0, c < 0) if abs(b) > abs(a) else (False, d < 0, a < 0)]


def upright_size(frame: VideoFrame) -> Size:
    return (frame.height, frame.width) if orientation(frame) > 4 else (frame.width, frame.height)


def pixel_aspect(frame: VideoFrame, stored: float) -> float:
    """A pixel's width over its height, once the picture is upright."""
    return 1 / stored if orientation(frame) > 4 else stored


def shape_notes(frame: VideoFrame, aspect: float, scaled: bool) -> Iterator[str]:
    a, b, _, _ = _matrix(frame)
    if 1 < math.degrees(math.atan2(abs(b), abs(a))) < 89:
        yield "its rotation is not a right angle, so the nearest right angle is used"
    width, height = upright_size(frame)
    if not scaled and abs(aspect - 1) > 0.01:
        yield (
            "its pixels are not square, and are sent as they are stored; "
            f"--size {round(width * aspect)}x{height} gives the shape that a player shows"
        )
