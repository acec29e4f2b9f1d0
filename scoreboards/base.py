"""What every scoreboard shares: counting comparisons, and naming what disagreed."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from scoreboards.observed import Pixels
from scoreboards.skips import SKIPS

_KEPT_MISMATCHES = 20


@dataclass(frozen=True)
class Mismatch:
    check: str
    what: str
    expected: str
    actual: str
    frame: int | None = None
    clock: int | None = None
    pixel: tuple[int, int] | None = None  # x, y

    def __str__(self) -> str:
        places = {"frame": self.frame, "pixel": self.pixel, "clock": self.clock}
        place = ", ".join(f"{name} {at}" for name, at in places.items() if at is not None)
        where = f" at {place}" if place else ""
        return f"{self.check}: {self.what}{where}: expected {self.expected}, got {self.actual}"


@dataclass
class Compared:
    """How much of what left the pins was compared with the models."""

    pixels: int = 0
    pwm_periods: int = 0
    bus_bytes: int = 0  # to the gamma buffer and the LED chips


class CheckFailed(AssertionError):
    """The hardware disagreed with a scoreboard."""


class Scoreboard:
    """Counts every comparison and every mismatch, and keeps the first few of those in full."""

    name: str

    def __init__(self) -> None:
        self.comparisons = 0
        self.compared = Compared()
        self.mismatch_count = 0
        self.mismatches: list[Mismatch] = []
        self.performed: Counter[str] = Counter()  # by check, for those in SKIPS
        self.skipped: Counter[str] = Counter()  # by check.reason

    def performs(self, check: str, **reasons: object) -> bool:
        """Count `check` as skipped for the first of the reasons that holds, or as performed."""
        for reason, holds in reasons.items():
            if reason not in SKIPS[check]:
                raise KeyError(f"{check}.{reason} is not in scoreboards/skips.py")
            if holds:
                self.skipped[f"{check}.{reason}"] += 1
                return False
        self.performed[check] += 1
        return True

    def compare(
        self,
        what: str,
        expected: object,
        actual: object,
        frame: int | None = None,
        clock: int | None = None,
    ) -> bool:
        return self.require(bool(expected == actual), what, expected, actual, frame, clock)

    def require(
        self,
        holds: bool,
        what: str,
        expected: object,
        actual: object,
        frame: int | None = None,
        clock: int | None = None,
    ) -> bool:
        """A comparison other than equality: `expected` puts the rule in words."""
        self.comparisons += 1
        if not holds:
            at = None if clock is None else int(clock)
            self.note(Mismatch(self.name, what, str(expected), str(actual), frame, at))
        return holds

    def compare_pixels(self, what: str, expected: Pixels, actual: Pixels, frame: int) -> bool:
        """One comparison for each pixel."""
        if expected.shape != actual.shape:
            sizes = ("{1}x{0}".format(*picture.shape) for picture in (expected, actual))
            return self.require(False, f"size of {what}", next(sizes), next(sizes), frame)
        self.comparisons += expected.shape[0] * expected.shape[1]
        self.compared.pixels += expected.shape[0] * expected.shape[1]
        if np.array_equal(expected, actual):
            return True
        wrong = (expected != actual).any(axis=2)
        y, x = (int(index) for index in np.unravel_index(wrong.argmax(), wrong.shape))
        wanted, got = (str(tuple(picture[y, x].tolist())) for picture in (expected, actual))
        self.note(Mismatch(self.name, what, wanted, got, frame, pixel=(x, y)), int(wrong.sum()))
        return False

    def note(self, mismatch: Mismatch, count: int = 1) -> None:
        self.mismatch_count += count
        if len(self.mismatches) < _KEPT_MISMATCHES:
            self.mismatches.append(mismatch)
