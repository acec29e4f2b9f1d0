"""Resample variable-rate frames to a constant rate, as a player does for a panel.

A frame that stays for a second reaches the controller many times, and its backlight settles
meanwhile. Repeating it here makes every figure of a run one by time.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat

from scoreboards.observed import Pixels
from tcon_flow.inputs.source import Size, Source

SAMPLE_FRAMES = 256  # the rate comes from the first of them, so that --frames cannot change it
_JITTER = 0.1  # of a period
_FASTEST_HZ = 240


class Pacer:
    def __init__(self, lengths: Sequence[float], tick: float) -> None:
        """`lengths` are those of the first frames, and `tick` their resolution, in seconds."""
        known = sorted(length for length in lengths[:SAMPLE_FRAMES] if length > 0) or [0.0]
        self.period = known[len(known) // 4]
        if known[-1] > 2 * self.period:
            self.period = max(self.period, 1 / _FASTEST_HZ)
        # Containers that count whole frames have no rounding error.
        self._slack = _JITTER * self.period + (tick if tick < self.period / 2 else 0)
        self._remainder = 0.0
        self.is_uneven = False

    def showings(self, length: float | None) -> int:
        """How often the next frame is shown. One that is over within a period may never be."""
        if not self.period or not length or length < 0 or abs(length - self.period) <= self._slack:
            return 1
        self._remainder += length / self.period
        count = max(0, int(self._remainder + 0.5))
        self._remainder -= count
        self.is_uneven |= count != 1
        return count

    def note(self, own: int, shown: int) -> str:
        return (
            f"its frames differ in length, so it is played at {1 / self.period:.4g} a second: "
            f"{own:,} frames become {shown:,}, and the figures are by time"
        )


@dataclass(frozen=True)
class _AtRate(Source):
    film: Source
    showings: float  # of each of the film's frames

    def read(self, size: Size) -> Iterator[Pixels]:
        sent = 0
        for number, frame in enumerate(self.film.read(size), 1):
            due = min(self.count, max(1, round(number * self.showings)))
            yield from repeat(frame, due - sent)
            sent = due

    def verify(self) -> None:
        self.film.verify()


def at_rate(film: Source, hz: float, most: int) -> Source:
    """With frames repeated or dropped, as a player sends them to a panel of this refresh rate."""
    if not (showings := film.frame_seconds * hz):
        return film
    count = min(most, max(1, round(film.count * showings)))
    return _AtRate(
        film.name, count, film.size, film.path, film, showings, pixel_aspect=film.pixel_aspect
    )
