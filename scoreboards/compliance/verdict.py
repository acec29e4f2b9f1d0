"""The outcome of a compliance run: what was compared, what failed and what was covered."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from scoreboards.base import CheckFailed
from scoreboards.observed import Pixels

OUTPUT_ERROR = 1  # codes: an output may be rounded in either direction
EPSILON = 1e-9  # of floating-point arithmetic

_KEPT_PER_CHECK = 10


class Shown(NamedTuple):
    """An input picture and its output frame."""

    number: int  # over the whole run
    sequence: str
    time_ns: float
    picture: Pixels
    pixels: Pixels | None = None


@dataclass(frozen=True)
class Failure:
    check: str
    text: str
    shown: Shown
    wrong: NDArray[np.bool_] | None = None  # by sub-pixel
    expected: Pixels | None = None  # the allowed picture that is nearest to the output

    def __str__(self) -> str:
        shown = self.shown
        place = f"frame {shown.number} ({shown.sequence}, {shown.time_ns:,.0f} ns)"
        return f"{self.check} in {place}: {self.text}"


@dataclass
class Verdict:
    """A check fails at most once in a frame. `failures` has the first few of each, by frame."""

    frames: int = 0
    compared: Counter[str] = field(default_factory=Counter)  # frames, by check
    failed: Counter[str] = field(default_factory=Counter)
    failures: list[Failure] = field(default_factory=list)
    covered: Counter[str] = field(default_factory=Counter)
    measured: dict[str, str] = field(default_factory=dict)  # such as the PWM's period

    @property
    def passed(self) -> bool:
        return bool(self.compared) and not self.failed

    def finish(self) -> None:
        """Raise CheckFailed, with the earliest failure first, unless the design passed."""
        if not self.passed:
            raise CheckFailed("\n".join(map(str, self.failures)) or "no frame was compared")

    def cover(self, point: str, is_hit: object = True) -> None:
        if is_hit:
            self.covered[point] += 1

    def check(
        self,
        check: str,
        shown: Shown,
        holds: object,
        text: str,
        wrong: NDArray[np.bool_] | None = None,
        expected: Pixels | None = None,
    ) -> bool:
        self.compared[check] += 1
        if not holds:
            self.failed[check] += 1
            if self.failed[check] <= _KEPT_PER_CHECK:
                self.failures.append(Failure(check, text, shown, wrong, expected))
                self.failures.sort(key=lambda failure: failure.shown.number)
        return bool(holds)

    def check_pixels(
        self, check: str, shown: Shown, lowest: ArrayLike, highest: ArrayLike, context: str = ""
    ) -> bool:
        """Each sub-pixel of the output lies in `lowest` to `highest`."""
        assert shown.pixels is not None
        low, high, pixels = np.broadcast_arrays(np.asarray(lowest), highest, shown.pixels)
        wrong = (pixels < low) | (pixels > high)
        if not wrong.any():
            return self.check(check, shown, True, "")
        y, x, channel = np.argwhere(wrong)[0].tolist()
        text = (
            f"pixel ({x}, {y}) with input {tuple(shown.picture[y, x].tolist())}{context}: expected "
            f"{CHANNELS[channel]} {span(low[y, x, channel], high[y, x, channel])}, "
            f"got {pixels[y, x, channel]}; {wrong.any(axis=2).sum()} pixels are wrong"
        )
        return self.check(check, shown, False, text, wrong, pixels.clip(low, high).astype(np.uint8))


CHANNELS = ("red", "green", "blue")


def span(low: float, high: float) -> str:
    return f"{low:.4g}" if low == high else f"{low:.4g} to {high:.4g}"


def codes_near(
    low: ArrayLike, high: ArrayLike, top: int = 255
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The lowest and highest codes that are within OUTPUT_ERROR of a real interval."""
    lowest = np.ceil(np.asarray(low) - OUTPUT_ERROR - EPSILON)
    highest = np.floor(np.asarray(high) + OUTPUT_ERROR + EPSILON)
    return lowest.clip(0, top).astype(np.int64), highest.clip(0, top).astype(np.int64)
