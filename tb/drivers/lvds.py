"""The LVDS source: lines of pixels to the seven-bit words of each lane."""

from collections import deque
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from scoreboards.observed import Line
from tcon_spec.settings import Video
from tcon_spec.timing import Raster

Words: TypeAlias = NDArray[np.uint64]  # (clocks, links); lane n in bits 7n+6 (first sent) to 7n
Polarity: TypeAlias = bool | Literal["low", "high"]

_SLOTS = 7
_CLOCK_LANE = 4
_CLOCK_WORD = 0b1100011 << _SLOTS * _CLOCK_LANE
# Each lane's slots in the order sent, as in Linux's `lvds-data-mapping` binding.
_JEIDA = ("G2 R7 R6 R5 R4 R3 R2", "B3 B2 G7 G6 G5 G4 G3", "DE VS HS B7 B6 B5 B4")
_MAPPINGS = {
    "vesa-24": (
        "G0 R5 R4 R3 R2 R1 R0",
        "B1 B0 G5 G4 G3 G2 G1",
        "DE VS HS B5 B4 B3 B2",
        "-- B7 B6 G7 G6 R7 R6",
    ),
    "jeida-24": (*_JEIDA, "-- B1 B0 G1 G0 R1 R0"),
    "jeida-18": _JEIDA,
}


class LvdsSource:
    """Renders the lines queued in `lines`, with blanking between them.

    syncs: HS and VS, each active high (True), active low (False), or tied "low" or "high".
        None follows the timing.
    junk: send random colours while DE is low.
    """

    def __init__(self, video: Video, raster: Raster, rng: np.random.Generator) -> None:
        self.syncs: tuple[Polarity, Polarity] | None = None
        self.junk = False
        self.lines: deque[Line] = deque()
        self.delays = [0] * video.links  # in bits, by link
        self.raster, self.origin = raster, 0  # the syncs count from a frame's first pixel
        self._rng = rng
        self._bit = {
            name: 1 << _SLOTS * lane + (slot if video.mirror_slots else _SLOTS - 1 - slot)
            for lane, names in enumerate(_MAPPINGS[video.mapping])
            for slot, name in enumerate(names.split())
        }
        self._tables = [self._table(color) for color in "RGB"]
        self._tables[0] |= np.uint64(self._bit["DE"])
        self._colors = np.uint64(sum(bit for name, bit in self._bit.items() if name[1].isdigit()))
        self._places = np.argsort(video.link_order) if video.link_order else None
        self._inverted = np.zeros(video.links, np.uint64)
        for lane in set(video.inverted_lanes):
            self._inverted[lane // 5] |= np.uint64(0x7F << _SLOTS * (lane % 5))
        self._earlier = np.zeros((2, video.links), np.uint64)

    def render(self, start: int, count: int, silent: list[tuple[int, int, int | None]]) -> Words:
        """The next `count` clocks. `silent` has spans in which a link, or all, has no clock."""
        words = self._blanking(start, count)
        while self.lines and self.lines[0].start < start + count:
            line = self.lines[0]
            first, end = max(line.start, start), min(line.end, start + count)
            pixels = line.pixels.reshape(-1, words.shape[1], 3)
            self._encode(pixels[first - line.start : end - line.start], words[first - start :])
            if end < line.end:
                break
            self.lines.popleft()
        if self._places is not None:
            words = words[:, self._places]
        for first, end, link in silent:
            rows = slice(max(0, first - start), max(0, end - start))
            words[rows, slice(None) if link is None else link] &= ~np.uint64(_CLOCK_WORD)
        if self._inverted.any():
            words ^= self._inverted
        return self._delayed(words)

    def _table(self, color: str) -> Words:
        values = np.arange(256, dtype=np.uint64)
        table = np.zeros(256, np.uint64)
        for bit in range(8):
            table |= (values >> np.uint64(bit) & 1) * np.uint64(self._bit.get(f"{color}{bit}", 0))
        return table

    def _encode(self, pixels: NDArray[np.uint8], into: Words) -> None:
        into = into[: len(pixels)]
        if self.junk:
            into &= ~self._colors
        for channel, table in enumerate(self._tables):
            into |= table.take(pixels[:, :, channel])

    def _blanking(self, start: int, count: int) -> Words:
        raster, timing = self.raster, self.raster.timing
        hs, vs = self.syncs or (timing.hsync_high, timing.vsync_high)
        lines_done, skipped = divmod(start - self.origin - raster.hsync_start, raster.h_total)
        # Rows of this grid start with HS, where VS changes too.
        rows = lines_done + np.arange(-(-(skipped + count) // raster.h_total))
        in_vs = (rows + 1 - raster.height - timing.v_front) % raster.v_total < timing.v_sync
        in_hs = np.arange(raster.h_total).repeat(raster.links) < raster.hsync_width
        along = self._level("HS", hs, in_hs) | np.uint64(_CLOCK_WORD)
        grid = self._level("VS", vs, in_vs)[:, None] | along
        words = grid.reshape(-1, raster.links)[skipped : skipped + count]
        if self.junk:
            words |= self._rng.integers(0, 1 << 35, words.shape, np.uint64) & self._colors
        return words

    def _level(self, name: str, polarity: Polarity, active: NDArray[np.bool_]) -> Words:
        tied = np.full(active.shape, polarity == "high")
        high = tied if isinstance(polarity, str) else active == polarity
        return high * np.uint64(self._bit[name])

    def _delayed(self, words: Words) -> Words:
        earlier, self._earlier = self._earlier, np.concatenate((self._earlier, words[-2:]))[-2:]
        for link, delay in enumerate(self.delays):
            if delay:
                whole, bits = divmod(delay, _SLOTS)
                stream = np.concatenate((earlier[:, link], words[:, link]))[1 - whole :]
                before, now = stream[: len(words)], stream[1 : len(words) + 1]
                kept = sum(0x7F >> bits << _SLOTS * lane for lane in range(5))
                words[:, link] = (now >> bits & kept) | (
                    before << _SLOTS - bits & ((1 << 35) - 1 - kept)
                )
        return words
