"""The three histograms of a frame."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from models import luma
from models.pixels import Integers, Pixels, as_grey_image


def count(values: NDArray[np.uint8]) -> Integers:
    return np.array(as_grey_image(values).histogram(), np.int64)


class Histograms:
    """Each is counted when it is first asked for."""

    def __init__(self, frame: Pixels) -> None:
        self._frame = frame

    @cached_property
    def y601(self) -> Integers:
        return count(luma.y601(self._frame))

    @cached_property
    def y709(self) -> Integers:
        return count(luma.y709(self._frame))

    @cached_property
    def sub_pixels(self) -> Integers:
        return count(self._frame)
