"""The transactions that monitors pass to their callbacks. Times are simulated nanoseconds."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Pixels = NDArray[np.uint8]  # (height, width, 3)
Codes = NDArray[np.uint16]  # likewise, at the colour depth of the pins


class ProtocolError(AssertionError):
    """A monitor detected a protocol violation."""


class Frame(np.ndarray):
    """A (height, width, 3) array of bytes, with the times of its first and last pixels.

    From a VideoMonitor, `codes` has the whole frame as it was on the pins, at their depth.
    """

    start_ns: float
    end_ns: float
    codes: Codes | None

    def __new__(
        cls, pixels: ArrayLike, start_ns: float, end_ns: float, codes: Codes | None = None
    ) -> "Frame":
        frame = np.asarray(pixels, np.uint8).view(cls)
        frame.start_ns, frame.end_ns, frame.codes = start_ns, end_ns, codes
        return frame

    def __array_finalize__(self, source: Any) -> None:
        vars(self).update(getattr(source, "__dict__", {}))

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        """Sums and comparisons give what they would for a plain array."""
        plain = np.asarray(array)
        return plain if plain.ndim else plain[()]

    def __reduce_ex__(self, protocol: Any) -> tuple[Any, ...]:
        return Frame, (np.asarray(self), self.start_ns, self.end_ns, self.codes)


@dataclass(frozen=True)
class PwmPeriod:
    """From one rising edge to the next, or one nominal period of a static pin."""

    start_ns: float
    period_ns: float
    high_ns: float

    @property
    def end_ns(self) -> float:
        return self.start_ns + self.period_ns

    @property
    def duty(self) -> float:
        """From 0 to 1."""
        return self.high_ns / self.period_ns

    @property
    def held(self) -> bool:
        return self.high_ns in (0, self.period_ns)


@dataclass(frozen=True)
class GammaLatch:
    """The gamma buffer's outputs changed to `codes`. None is a channel that was never written."""

    time_ns: float
    codes: tuple[int | None, ...]
    bus_bytes: int = 0  # bytes accepted since the previous latch


@dataclass(frozen=True, eq=False)
class LedLatch:
    """The LED drivers latched new levels, from 0 to 65535."""

    time_ns: float
    levels: NDArray[np.int64]  # by chain, and by channel from the nearest chip's first
