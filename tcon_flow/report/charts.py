"""The geometry of the pages' charts. templates/chart.html draws them as SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tcon_spec.curves import Reals

_MOST_STEPS = 600


@dataclass(frozen=True)
class Axis:
    """Values from `low` to `high`, drawn from `start` to `end`. Any beyond stay at that end."""

    title: str
    low: float
    high: float
    start: float
    end: float
    ticks: dict[float, str]

    def at(self, value: float) -> float:
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)


@dataclass(frozen=True)
class Line:
    label: str
    style: str  # a class in style.css
    path: str
    points: Sequence[tuple[float, float, str]] = ()  # each with its tooltip


@dataclass(frozen=True)
class Chart:
    title: str
    size: tuple[int, int]
    x: Axis
    y: Axis
    lines: Sequence[Line]
    limit: tuple[float, str] | None = None  # a dashed level, and its label


def round_ticks(low: float, high: float, about: int = 5, unit: str = "") -> dict[float, str]:
    """Whole multiples of 1, 2 or 5 times a power of ten."""
    rough = max(1.0, (high - low) / about)
    power = 10 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    ticks = range(math.ceil(low / step) * step, math.floor(high) + 1, step)
    return {tick: f"{tick:,}{unit}" for tick in ticks}


def axes(
    size: tuple[int, int],
    x: tuple[str, float, float, dict[float, str]],
    y: tuple[str, float, float, dict[float, str]],
) -> tuple[Axis, Axis]:
    """Each from its title, range and ticks."""
    return Axis(*x[:3], 54, size[0] - 20, x[3]), Axis(*y[:3], size[1] - 40, 12, y[3])


def psnr_range(values: Reals, floor: float | None = None) -> tuple[float, float, dict[float, str]]:
    """Room for the finite values, with a level above them for an exact picture."""
    finite = [*values[np.isfinite(values)], *filter(None, [floor])] or [50.0]
    low, high = 5 * math.floor((min(finite) - 1) / 5), 5 * math.ceil((max(finite) + 1) / 5)
    ticks = round_ticks(low, high)
    if np.isinf(values).any():
        top = high + (high - low) / 5
        return low, top, ticks | {top: "exact"}
    return low, high, ticks


def harm_range(values: Reals, least: float) -> tuple[float, float, dict[float, str]]:
    """From 0 to past the highest value, and past `least` even if all are small."""
    top = 1.1 * float(np.nanmax([*values, least]))
    return 0, top, round_ticks(0, top)


def step_path(values: Reals, x: Axis, y: Axis) -> str:
    """A level for each frame, with gaps at NaN. A long run keeps each group's extremes."""
    span = math.ceil(len(values) / _MOST_STEPS) or 1
    moves, drawing = [], False
    for first in range(0, len(values), span):
        group = values[first : first + span]
        seen = group[~np.isnan(group)]
        if seen.size:
            levels = dict.fromkeys(map(y.at, (seen[0], seen.min(), seen.max())))
            if not drawing:
                moves.append(f"M{x.at(first - 0.5)} {y.at(seen[0])}")
            moves += [f"V{level}" for level in levels]
            moves += [f"V{y.at(seen[-1])}"] * (span > 1)
            moves.append(f"H{x.at(first + len(group) - 0.5)}")
        drawing = bool(seen.size)
    return "".join(moves)
