"""The top-level testbench. See docs/testbench.md."""

from scoreboards.base import CheckFailed
from scoreboards.chip.algorithms import ShownFrame
from tb.bench.bench import Bench

__all__ = ["Bench", "CheckFailed", "ShownFrame"]
