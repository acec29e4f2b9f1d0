"""Pictures whose histograms are exact, or whose pixels reach an implementation's corner cases."""

from collections.abc import Iterator
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from models.pixels import Integers, Pixels
from scoreboards.compliance.luma import BT601


class Painter:
    def __init__(self, width: int, height: int, seed: int) -> None:
        self.width, self.height, self.count = width, height, width * height
        self.rng = np.random.default_rng(seed)

    def pick(self, low: int, high: int) -> int:
        """From `low` to `high`, both included."""
        return int(self.rng.integers(low, high + 1))

    def grey(self, levels: ArrayLike) -> Pixels:
        """The levels in raster order, repeated to fill the picture."""
        return self.colors(np.repeat(np.ravel(levels)[:, None], 3, axis=1))

    def colors(self, colors: ArrayLike) -> Pixels:
        return np.resize(np.clip(colors, 0, 255), (self.height, self.width, 3)).astype(np.uint8)

    def placements(self) -> Iterator[Integers]:
        """Orders in which to give pixels one level, each hard on a histogram in its own way.

        A read-modify-write pipeline loses counts when a bin recurs within its depth, and at the
        ends of a line or a frame.
        """
        places = np.arange(self.count)
        yield places
        yield places[::-1]
        for stride in (2, 3, 4):
            yield np.roll(np.argsort(places % stride, kind="stable"), -self.pick(0, 3))
        column = places % self.width
        yield np.argsort(np.minimum(column, self.width - 1 - column), kind="stable")[::-1]
        yield self.rng.permutation(places)

    def marked(self, background: ArrayLike, level: int, places: Integers) -> Pixels:
        levels = np.resize(background, self.count)
        levels[places] = level
        return self.grey(levels)

    def with_mean(self, mean: int) -> Pixels:
        """Exactly, from many levels. The first and the last pixel are the brightest."""
        reach = min(mean, 255 - mean)
        half = self.rng.integers(reach // 4, reach + 1, self.count // 2)
        offsets = np.sort([*half, *-half, *[0] * (self.count % 2)])
        return self.grey(
            mean + np.array([offsets[-1], *self.rng.permutation(offsets[:-2]), offsets[-2]])
        )

    def with_luma(self, luma: int, red: int, blue: int) -> Pixels:
        """A flat colour. Green makes up the luma, as far as it can."""
        green = (luma - BT601[0] * red - BT601[2] * blue) / BT601[1]
        return self.colors([red, round(green), blue])

    def noise(self, low: int = 0, high: int = 255) -> Pixels:
        return self.colors(self.rng.integers(low, high + 1, (self.count, 3)))

    def grey_noise(self, low: int = 0, high: int = 255) -> Pixels:
        return self.grey(self.rng.integers(low, high + 1, self.count))

    def chart(self) -> Pixels:
        """The corners of the colour cube, greys, and colours that one channel dominates."""
        third = self.count // 3
        corners = list(product((0, 255), repeat=3))
        greys = np.linspace(0, 255, third).round()[:, None].repeat(3, axis=1)
        leading = self.rng.integers(0, 256, (third, 3))
        leading //= np.where(np.arange(third)[:, None] % 3 == np.arange(3), 1, 4)
        rest = self.noise().reshape(-1, 3)
        return self.colors(
            self.rng.permutation(np.vstack([corners, greys, leading, rest])[: self.count])
        )

    def blocks(self, colors: ArrayLike, size: int) -> Pixels:
        """Aligned squares of the colours in raster order. Part squares repeat their neighbours."""
        rows, columns = self.height // size, self.width // size
        squares = np.resize(colors, (rows, columns, 3)).repeat(size, axis=0).repeat(size, axis=1)
        spare = (0, self.height % size), (0, self.width % size), (0, 0)
        return self.colors(np.pad(squares, spare, mode="edge"))

    def random(self) -> Pixels:
        low, high = sorted(self.rng.integers(0, 256, 2).tolist())
        kind = self.pick(0, 3)
        if kind < 2:
            return (self.noise, self.grey_noise)[kind](low, high)
        # A few levels or colours, with very unequal counts
        palette = self.rng.integers(0, high + 1, (12, 3))
        chosen = palette[np.minimum(self.rng.geometric(0.4, self.count) - 1, 11)]
        return self.colors(chosen) if kind == 2 else self.grey(chosen[:, 0])
