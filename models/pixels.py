"""The frame type, and table look-ups that stay quick and small on large frames."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

Pixels = NDArray[np.uint8]  # (height, width, 3)
Integers = NDArray[np.int64]
Singles = NDArray[np.floating]  # of single precision
_Result = TypeVar("_Result")

GREYS: Integers = np.arange(256, dtype=np.int64)
GREYS.flags.writeable = False

_BAND_VALUES = 1 << 17  # few enough that a band's temporaries stay in the cache


def bands(frame: Pixels) -> Iterator[slice]:
    """The frame's rows, in runs that each start on an even one."""
    height, width = frame.shape[:2]
    rows = 2 * max(1, _BAND_VALUES // (6 * width))
    return (slice(top, min(top + rows, height)) for top in range(0, height, rows))


def as_grey_image(values: NDArray[np.uint8]) -> Image.Image:
    """Every value as one pixel of a grey image, which Pillow reads without a copy."""
    return Image.fromarray(np.ascontiguousarray(values).reshape(len(values), -1))


def map_channels(frame: Pixels, table: ArrayLike) -> Pixels:
    """Each channel c becomes table[c]."""
    entries = np.asarray(table)
    if np.array_equal(entries, GREYS):
        return frame
    return np.asarray(as_grey_image(frame).point(entries.tolist())).reshape(frame.shape)


def map_by_luma(frame: Pixels, luma: NDArray[np.uint8], table: Integers) -> Pixels:
    """Each channel c of a pixel becomes table[its luma, c]."""
    entries = table.astype(np.uint8).ravel()
    mapped = np.empty(frame.shape, np.uint8)
    for rows in bands(frame):
        row_starts = np.repeat(luma[rows].astype(np.uint16) << 8, 3, axis=1)
        mapped[rows] = entries.take(row_starts.reshape(frame[rows].shape) | frame[rows])
    return mapped


def channel_maximum(values: Pixels) -> NDArray[np.uint8]:
    """Of each pixel. Contiguous comparisons are far faster than strided."""
    run = values.ravel()
    maxima = np.maximum(np.maximum(run[:-2], run[1:-1]), run[2:])
    return maxima[::3].copy().reshape(values.shape[:2])


def same_picture(one: Pixels, other: Pixels) -> bool:
    """Quick for a frame that is repeated, and for most that differ."""
    if one is other or one.shape != other.shape:
        return one is other
    return all(np.array_equal(one[rows], other[rows]) for rows in bands(one))


class SkipRepeats(Generic[_Result]):
    """Calls a function only if its arguments differ from the last: frames are often repeated."""

    def __init__(self, function: Callable[..., _Result]) -> None:
        self._function = function
        self._last: tuple[tuple[Any, ...], _Result] | None = None

    def __call__(self, *arguments: Any) -> _Result:
        if self._last and all(map(_same, arguments, self._last[0])):
            result = self._last[1]
        else:
            result = self._function(*arguments)
        self._last = arguments, result
        return result


def _same(one: Any, other: Any) -> bool:
    return same_picture(one, other) if isinstance(one, np.ndarray) else one is other or one == other
