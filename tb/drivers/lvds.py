"""The LVDS source: lines of pixels to the seven-bit words of each lane."""

from collections import deque
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cocotbext.tcon import timing as video_mode
from cocotbext.tcon.wire.lvds import CLOCK_LANE, SLOTS, LvdsFormat, Words
from scoreboards.observed import Line
from tcon_spec.settings import Video
from tcon_spec.timing import Raster

Polarity: TypeAlias = bool | Literal["low", "high"]


class LvdsSource:
    """Renders the lines queued in `lines`, with blanking between them.

    syncs: HS and VS, each active high (True), active low (False), or tied "low" or "high".
        None follows the timing.
    junk: send random colours outside the lines.
    """

    def __init__(self, video: Video, raster: Raster, rng: np.random.Generator) -> None:
        self.syncs: tuple[Polarity, Polarity] | None = None
        self.junk = False
        self.lines: deque[Line] = deque()
        self.delays = [0] * video.links  # in bits, by link
        self.raster, self.origin = raster, 0  # the syncs count from a frame's first pixel
        self._rng = rng
        self._format = LvdsFormat(
            video.links,
            video.mapping,
            video.mirror_slots,
            video.inverted_lanes,
            video.link_order,
            video.clock_pattern,
            video.de_active,
        )
        self._earlier = np.zeros((2, video.links), np.uint64)

    def render(self, start: int, count: int, silent: list[tuple[int, int, int | None]]) -> Words:
        """The next `count` clocks. `silent` lists the spans in which a link has no clock."""
        words = self._blanking(start, count)
        while self.lines and self.lines[0].start < start + count:
            line = self.lines[0]
            first, end = max(line.start, start), min(line.end, start + count)
            pixels = line.pixels.reshape(-1, words.shape[1], 3)
            self._encode(pixels[first - line.start : end - line.start], words[first - start :])
            if end < line.end:
                break
            self.lines.popleft()
        words = self._format.by_link(words)
        for first, end, link in silent:
            rows = slice(max(0, first - start), max(0, end - start))
            words[rows, slice(None) if link is None else link] &= ~np.uint64(CLOCK_LANE)
        if self._format.inverted.any():
            words ^= self._format.inverted
        return self._delayed(words)

    def _encode(self, pixels: NDArray[np.uint8], into: Words) -> None:
        into = into[: len(pixels)]
        if self.junk:
            into &= ~self._format.colors
        self._format.encode(pixels, into)

    def _blanking(self, start: int, count: int) -> Words:
        raster, timing = self.raster, self.raster.timing
        hs, vs = self.syncs or (timing.hsync_high, timing.vsync_high)
        in_hs, in_vs, skipped = _scan(raster).sync_grid(start - self.origin, count)
        along = self._level("HS", hs, in_hs.repeat(raster.links))
        along |= np.uint64(self._format.clock_word)
        grid = self._level("VS", vs, in_vs)[:, None] | along
        words = grid.reshape(-1, raster.links)[skipped : skipped + count]
        if self.junk:
            words |= self._rng.integers(0, 1 << 35, words.shape, np.uint64) & self._format.colors
        return words

    def _level(self, name: str, polarity: Polarity, active: NDArray[np.bool_]) -> Words:
        tied = np.full(active.shape, polarity == "high")
        high = tied if isinstance(polarity, str) else active == polarity
        return self._format.level(name, high)

    def _delayed(self, words: Words) -> Words:
        earlier, self._earlier = self._earlier, np.concatenate((self._earlier, words[-2:]))[-2:]
        for link, delay in enumerate(self.delays):
            if delay:
                whole, bits = divmod(delay, SLOTS)
                stream = np.concatenate((earlier[:, link], words[:, link]))[1 - whole :]
                before, now = stream[: len(words)], stream[1 : len(words) + 1]
                kept = sum(0x7F >> bits << SLOTS * lane for lane in range(5))
                words[:, link] = (now >> bits & kept) | (
                    before << SLOTS - bits & ((1 << 35) - 1 - kept)
                )
        return words


@lru_cache(maxsize=4)
def _scan(raster: Raster) -> video_mode.Raster:
    return video_mode.Raster(video_mode.Timing.of(raster.timing), raster.links)
