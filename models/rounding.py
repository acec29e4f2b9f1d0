"""Integer rounding, as docs/arithmetic.md uses it."""

from fractions import Fraction
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from models.pixels import Integers

_Whole = TypeVar("_Whole", int, Integers)


def divide_rounding(numerator: _Whole, denominator: int) -> _Whole:
    """The nearest integer quotient; a half rounds up."""
    return (2 * numerator + denominator) // (2 * denominator)


def nearest(reals: ArrayLike) -> Integers:
    """A half rounds up, even where floating-point error has left it just below."""
    return np.floor(np.round(np.asarray(reals, np.float64), 9) + 0.5).astype(np.int64)


def share_of(share: float, count: int) -> Fraction:
    """With the share read as the decimal that the user wrote: 0.001 of 1000 is exactly 1."""
    return Fraction(str(share)) * count
