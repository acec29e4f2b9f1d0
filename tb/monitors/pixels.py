"""Cuts the output's lines out of blocks of trace."""

import numpy as np
from numpy.typing import NDArray

from cocotbext.tcon.wire.pixels import unpack_words
from scoreboards.observed import Line, Pixels, Wave


class PixelMonitor:
    def __init__(self) -> None:
        self._start = 0
        self._pieces: list[Pixels] = []  # of a line that has not ended

    def feed(self, de: Wave, words: NDArray[np.uint32]) -> tuple[list[Line], int | None]:
        """The lines that ended, and the first clock of blanking that was not black, if any."""
        lines, stray = [], None
        # A contiguous copy first: numpy is several times quicker on it than on strided columns.
        words = np.ascontiguousarray(words)
        pixels = unpack_words(words)
        links, origin = words.shape[1], de.start
        starts = (de.times - origin).tolist()
        for first, end, high in zip(starts, [*starts[1:], len(words)], de.values, strict=True):
            if high:
                if not self._pieces:
                    self._start = origin + first
                self._pieces.append(pixels[first * links : end * links])
                continue
            if self._pieces:
                whole = self._pieces[0] if len(self._pieces) == 1 else np.concatenate(self._pieces)
                lines.append(Line(self._start, origin + first, whole))
                self._pieces = []
            if stray is None and np.count_nonzero(words[first:end]):
                stray = origin + first + int(words[first:end].any(axis=1).argmax())
        return lines, stray
