"""The colour correction of KR20030092562A: each channel from 8 bits to 10, in three ways."""

import numpy as np

from models.pixels import GREYS, Integers
from models.rounding import divide_rounding, nearest
from tcon_spec.settings import Color

MAX_CODE = 1020


def color_codes(color: Color) -> Integers:
    """[grey, channel], by the chosen method."""
    if color.method == "off":
        return np.repeat(4 * GREYS[:, None], 3, axis=1)
    if color.method == "formula":
        return _each_channel([_formula(*shape) for shape in _shapes(color)])
    if color.method == "table":
        return _curve(color)
    return _interpolated(_curve(color), color.intervals)


def _shapes(color: Color) -> list[tuple[int, Integers, int, int]]:
    """BB, the MD of each grey, DO and UO for each channel."""
    upper = color.offset if color.offset_above is None else color.offset_above
    offsets = np.where(GREYS[:, None] < color.boundary, color.offset, upper).T
    return list(zip(color.boundary, offsets, color.order_below, color.order_above, strict=True))


def _each_channel(channels: list[Integers]) -> Integers:
    return np.clip(np.stack(channels, axis=1), 0, MAX_CODE)


def _curve(color: Color) -> Integers:
    if color.curve is not None:
        return np.minimum(np.array(color.curve, np.int64), MAX_CODE)
    return _each_channel([_real_formula(*shape) for shape in _shapes(color)])


def _real_formula(boundary: int, offset: Integers, below: int, above: int) -> Integers:
    falloff = np.where(
        boundary > GREYS,
        ((boundary - GREYS) / boundary) ** below,
        ((GREYS - boundary) / (255 - boundary)) ** above,
    )
    return nearest(4 * GREYS + offset * (1 - falloff))


def _formula(boundary: int, offset: Integers, below: int, above: int) -> Integers:
    def power(distances: Integers, span: int, order: int) -> Integers:
        first = (distances * divide_rounding(1 << 17, span)) >> 4
        second = (first * first) >> 13
        return (first, second, (second * first) >> 13, (second * second) >> 13)[order - 1]

    falloff = np.concatenate(
        (
            power(boundary - GREYS[:boundary], boundary, below),
            power(GREYS[boundary:] - boundary, 255 - boundary, above),
        )
    )
    return 4 * GREYS + offset - ((offset * falloff + 4096) >> 13)


def _interpolated(curve: Integers, intervals: int) -> Integers:
    span = 256 // intervals
    bits = span.bit_length() - 1
    knots = curve[np.minimum(255, span * np.arange(intervals + 1))]
    interval, within = np.divmod(GREYS, span)
    along = within << 12 - bits
    # The last interval is one level shorter. Repeating a fraction's bits divides it by span - 1.
    along[-span:] = [int((f"{grey:0{bits}b}" * 4)[:12], 2) for grey in range(span)]
    rise = knots[interval + 1] - knots[interval]
    return knots[interval] + ((rise * along[:, None] + 2048) >> 12)
