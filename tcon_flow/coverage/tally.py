"""The number of coverage points that were hit, waived and missed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Tally:
    hit: int = 0
    total: int = 0
    waived: int = 0

    @classmethod
    def of(cls, states: Iterable[str]) -> "Tally":
        """Count states, each `hit`, `waived` or `missed`."""
        seen = list(states)
        return cls(seen.count("hit"), len(seen), seen.count("waived"))

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(self.hit + other.hit, self.total + other.total, self.waived + other.waived)

    @property
    def missed(self) -> int:
        return self.total - self.hit - self.waived

    @property
    def percent(self) -> float:
        return percent(self.hit, self.total - self.waived)

    @property
    def unwaived_percent(self) -> float:
        return percent(self.hit, self.total)


def percent(part: int, whole: int) -> float:
    """Rounded down, so that 100 means all. An empty total gives 0."""
    return math.floor(10_000 * part / whole) / 100 if whole else 0.0
