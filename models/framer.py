"""From the lines that a source sends to the frame that the algorithms see."""

from collections.abc import Sequence

import numpy as np

from models.pattern import pattern
from models.pixels import GREYS, Pixels, map_channels
from tcon_spec.design import Design
from tcon_spec.timing import ceil_div

Lines = Pixels | Sequence[Pixels]  # a frame, or lines of (pixels, 3) that may differ in length


def is_complete(lines: Lines, design: Design) -> bool:
    raster = design.raster
    widths = lines.shape[1:2] if isinstance(lines, np.ndarray) else set(map(len, lines))
    return len(lines) == raster.height and all(
        ceil_div(width, design.links) == raster.active for width in widths
    )


def framed(lines: Lines, design: Design) -> Pixels:
    """Short lines are filled with black, long ones cut, and lines past the height dropped."""
    raster, video = design.raster, design.settings.video
    lines = lines[: raster.height]
    if video.test_pattern != "off":
        return pattern(video.test_pattern, raster.width, len(lines))
    if isinstance(lines, np.ndarray) and lines.shape[1] == raster.width:
        frame = lines
    else:
        frame = np.zeros((len(lines), raster.width, 3), np.uint8)
        for row, line in zip(frame, lines, strict=True):
            row[: len(line)] = line[: raster.width]
    if video.mapping == "jeida-18":
        return map_channels(frame, (GREYS & 0xFC) | (GREYS >> 6))
    return frame
