"""Judges the colour correction and the frame rate control of KR20030092562A."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.color import MAX_CODE
from models.pixels import GREYS, Integers, Pixels
from scoreboards.compliance.verdict import CHANNELS, Shown, Verdict, codes_near, span
from tcon_spec.curves import Reals
from tcon_spec.settings import Color, Settings

_KNOT_ERROR = 0.5  # a stored knot is a whole code


def real_curve(color: Color) -> Reals:
    """[grey, channel], in 10-bit codes."""
    if color.curve is None:
        greys, boundary = GREYS[:, None], np.array(color.boundary)
        is_below = greys < boundary
        distance = abs(greys - boundary) / np.where(is_below, boundary, 255 - boundary)
        order = np.where(is_below, color.order_below, color.order_above)
        offset = np.where(is_below, color.offset, color.offset_above or color.offset)
        curve = 4 * greys + offset * (1 - distance**order)
    else:
        curve = np.array(color.curve, float)
    curve = curve.clip(0, MAX_CODE)
    if color.method != "interpolate":
        return curve
    knots = np.minimum(255, np.arange(color.intervals + 1) * 256 // color.intervals)
    return np.column_stack([np.interp(GREYS, knots, each) for each in curve[knots].T])


class ColorJudge:
    """Works in quarters of the panel's step: the sum of four outputs is such a code."""

    def __init__(self, verdict: Verdict, settings: Settings) -> None:
        self._verdict, self._color = verdict, settings.color
        self._step = 1 << 8 - settings.panel.bits
        curve, error = real_curve(self._color), _KNOT_ERROR * (self._color.method == "interpolate")
        low, high = codes_near(curve - error, curve + error, MAX_CODE)
        top = 4 * (255 // self._step)
        self._low = np.minimum(low // self._step, top)
        self._high = np.minimum(-(-high // self._step), top)
        self._seen = np.zeros((256, 3), bool)

    def judge(self, frames: Sequence[Shown | None]) -> None:
        """`frames` follow one reset. None stands for one that did not arrive."""
        are_right = [bool(shown and self._judge_frame(shown)) for shown in frames]
        usable = [shown if right else None for shown, right in zip(frames, are_right, strict=True)]
        self._verdict.cover("every level of every channel", self._seen.all())
        if self._color.frc == "temporal":
            self._judge_cycles(usable)
            return
        for before, shown in pairwise(usable):
            if before and shown and np.array_equal(before.picture, shown.picture):
                last = _output(before)
                self._verdict.check_pixels("still picture", shown, last, last)
                self._verdict.cover("still picture")

    def _judge_frame(self, shown: Shown) -> bool:
        low, high = self._codes(shown.picture)
        below, above = (2, 2) if self._color.frc == "off" else (0, 3)
        lowest, highest = (low + below) // 4 * self._step, (high + above) // 4 * self._step
        if not self._verdict.check_pixels("correction", shown, lowest, highest + self._step - 1):
            return False
        is_shown = np.ones(low.shape, bool)
        if self._color.frc != "off":
            blocks = _blocks(shown.picture)
            is_shown = _spread((blocks == blocks[0]).all(axis=0), low.shape)
            sums = _spread(_blocks(_output(shown) // self._step).sum(axis=0), low.shape)
            if not self._check_sums("2x2 blocks", shown, sums, is_shown):
                return False
            self._verdict.cover("dithered block", (is_shown & (sums % 4 > 0)).any())
        self._seen[shown.picture[is_shown], np.nonzero(is_shown)[2]] = True
        return True

    def _judge_cycles(self, frames: Sequence[Shown | None]) -> None:
        """A still pixel sums to its code over four frames, counted from any one start."""

        def cycles(phase: int) -> list[tuple[Shown, Integers]]:
            fours = (frames[start : start + 4] for start in range(phase, len(frames) - 3, 4))
            whole = [shown for four in fours if len(shown := list(filter(None, four))) == 4]
            return [
                (four[3], np.sum([_output(each) // self._step for each in four], axis=0, dtype=int))
                for four in whole
                if all(np.array_equal(each.picture, four[0].picture) for each in four)
            ]

        def badness(found: list[tuple[Shown, Integers]]) -> tuple[float, int]:
            wrong = [self._is_wrong(shown, sums).any() for shown, sums in found]
            return sum(wrong) / max(1, len(wrong)), -len(wrong)

        for shown, sums in min(map(cycles, range(4)), key=badness):
            self._check_sums("four frames", shown, sums, np.ones(sums.shape, bool))
            self._verdict.cover("still picture")

    def _codes(self, picture: Pixels) -> tuple[Integers, Integers]:
        return self._low[picture, range(3)], self._high[picture, range(3)]

    def _is_wrong(self, shown: Shown, sums: Integers) -> NDArray[np.bool_]:
        low, high = self._codes(shown.picture)
        return (sums < low) | (sums > high)

    def _check_sums(
        self, check: str, shown: Shown, sums: Integers, where: NDArray[np.bool_]
    ) -> bool:
        wrong = self._is_wrong(shown, sums) & where
        y, x, channel = np.unravel_index(wrong.argmax(), wrong.shape)
        grey = shown.picture[y, x, channel]
        wanted = span(self._low[grey, channel], self._high[grey, channel])
        text = (
            f"{CHANNELS[channel]} {grey} at pixel ({x}, {y}): expected four outputs that sum to "
            f"{wanted}, got {sums[y, x, channel]}"
        )
        return self._verdict.check(check, shown, not wrong.any(), text, wrong)


def _output(shown: Shown) -> Pixels:
    assert shown.pixels is not None
    return shown.pixels


def _blocks(pixels: Pixels) -> Integers:
    """[place in the block, block row, block column, channel], for the whole aligned 2×2 blocks."""
    height, width = pixels.shape[0] & ~1, pixels.shape[1] & ~1
    return np.array([pixels[y:height:2, x:width:2] for y in range(2) for x in range(2)], int)


def _spread(by_block: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    """Each block's value on its four pixels, and 0 on an odd last row or column."""
    spare = (0, shape[0] % 2), (0, shape[1] % 2), (0, 0)
    return np.pad(by_block.repeat(2, axis=0).repeat(2, axis=1), spare)
