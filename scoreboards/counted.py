"""A scoreboard that counts each of its checks under that check's own name."""

from collections import Counter

import numpy as np
from numpy.typing import ArrayLike

from scoreboards.base import Mismatch, Scoreboard


class CountedChecks(Scoreboard):
    def __init__(self) -> None:
        super().__init__()
        self.counts: Counter[str] = Counter()  # the comparisons of each check
        self.failures: Counter[str] = Counter()

    def check(
        self, holds: bool, what: str, expected: object, actual: object, frame: int | None = None
    ) -> None:
        self.counts[what] += 1
        if not self.require(bool(holds), what, expected, actual, frame):
            self.failures[what] += 1

    def check_within(
        self,
        what: str,
        lowest: ArrayLike,
        highest: ArrayLike,
        actual: ArrayLike,
        frame: int,
        where: ArrayLike | None = None,
    ) -> None:
        """One comparison for each pixel of a (height, width, 3) array, or those `where` picks."""
        is_outside = np.less(actual, lowest) | np.greater(actual, highest)
        count = is_outside.size // 3 if where is None else int(np.count_nonzero(where))
        self.comparisons += count
        self.counts[what] += count
        if not is_outside.any():
            return
        wrong = is_outside[..., 0] | is_outside[..., 1] | is_outside[..., 2]
        if where is not None:
            wrong &= np.asarray(where, bool)
        if wrong.any():
            y, x = (int(index) for index in np.argwhere(wrong)[0])
            low, high, got = (
                str(tuple(values[y, x].round(2).tolist()))
                for values in np.broadcast_arrays(lowest, highest, actual)
            )
            wanted = low if low == high else f"{low} to {high}"
            self.note(Mismatch(self.name, what, wanted, got, frame, None, (x, y)), int(wrong.sum()))
            self.failures[what] += int(wrong.sum())
