"""A video mode, and where its pixels and syncs fall on a bus of one or more pixels per clock."""

import operator
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Levels = NDArray[np.bool_]


@dataclass(frozen=True)
class Timing:
    """Each axis is (active, front porch, sync, back porch), in pixels or lines."""

    horizontal: Sequence[int]
    vertical: Sequence[int]
    hsync_high: bool = True
    vsync_high: bool = True

    def __post_init__(self) -> None:
        for axis in ("horizontal", "vertical"):
            object.__setattr__(self, axis, _checked(axis, getattr(self, axis)))

    @classmethod
    def of(cls, mode: Any) -> "Timing":
        """From the `video.timing` of myhdl-tcon's settings."""
        if mode is None:
            raise ValueError("video.timing is auto; set it, or take it from design_for's design")
        return cls(
            (mode.width, mode.h_front, mode.h_sync, mode.h_back),
            (mode.height, mode.v_front, mode.v_sync, mode.v_back),
            hsync_high=mode.hsync_high,
            vsync_high=mode.vsync_high,
        )

    @property
    def width(self) -> int:
        return self.horizontal[0]

    @property
    def height(self) -> int:
        return self.vertical[0]

    @property
    def h_total(self) -> int:
        return sum(self.horizontal)

    @property
    def v_total(self) -> int:
        return sum(self.vertical)


class Raster:
    """A timing in clocks of `links` pixels. Fractions of a clock are rounded up."""

    def __init__(self, timing: Timing, links: int) -> None:
        if not isinstance(timing, Timing):
            raise TypeError(
                f"timing must be a cocotbext.tcon.Timing, not {timing!r}; "
                "Timing.of converts one from the settings"
            )
        width, front, sync, _ = timing.horizontal
        self.timing, self.links = timing, links
        self.active, self.h_total = -(-width // links), -(-timing.h_total // links)
        self.hsync_start = -(-(width + front) // links)
        self._hsync_width = sync and max(1, sync // links)
        if self.active == self.h_total:
            raise ValueError(f"at {links} pixels a clock, the horizontal blanking has no clock")

    def sync_grid(self, start: int, count: int) -> tuple[Levels, Levels, int]:
        """Where the syncs are active in `count` clocks, from `start` after a frame's first pixel.

        The grid's rows begin with HS, where VS changes too. Returns HS along a row, VS for each
        row, and the clocks of the first row that lie before `start`.
        """
        height, front, sync, _ = self.timing.vertical
        lines_done, skipped = divmod(start - self.hsync_start, self.h_total)
        rows = lines_done + np.arange(-(-(skipped + count) // self.h_total))
        in_vs = (rows + 1 - height - front) % self.timing.v_total < sync
        return np.arange(self.h_total) < self._hsync_width, in_vs, skipped

    def sync_levels(self, line: int | None) -> tuple[Levels, Levels]:
        """HS and VS on each clock of a line. None is a line between frames, which has no VS."""
        in_hs, in_vs, skipped = self.sync_grid((line or 0) * self.h_total, self.h_total)
        row, column = np.divmod(skipped + np.arange(self.h_total), self.h_total)
        vs = in_vs[row] & (line is not None)
        return in_hs[column] == self.timing.hsync_high, vs == self.timing.vsync_high


def _checked(axis: str, given: Any) -> tuple[int, ...]:
    try:
        parts = tuple(map(operator.index, given))
    except TypeError:
        parts = ()
    if len(parts) != 4:
        raise ValueError(
            f"{axis} is {given!r}; give four whole numbers: active, front porch, sync, back porch"
        )
    if min(parts) < 0 or not parts[0] or not sum(parts[1:]):
        raise ValueError(
            f"{axis} is {parts}; it needs an active part, some blanking, and nothing below 0"
        )
    return parts
