"""Ways to corrupt the trace of a passing run, to show that a scoreboard can fail."""

from collections.abc import Callable

import numpy as np

from scoreboards.observed import Times
from tb.bench import Bench
from tb.harness.layout import PINS, Stimulus, Trace

Tamper = Callable[[Trace, Times], None]  # is given each block, and the clock of each row


def flip(pin: str, start: int, end: int | None = None) -> Tamper:
    def tamper(block: Trace, clocks: Times) -> None:
        bit = PINS[pin][0]
        block[(start <= clocks) & (clocks < (end or start + 1)), bit // 32] ^= 1 << bit % 32

    return tamper


def force(pin: str, level: int, start: int, end: int) -> Tamper:
    def tamper(block: Trace, clocks: Times) -> None:
        (bit, width), rows = PINS[pin], (start <= clocks) & (clocks < end)
        kept = ~np.uint32((1 << width) - 1 << bit % 32)
        block[rows, bit // 32] = block[rows, bit // 32] & kept | level << bit % 32

    return tamper


def flip_column(column: int, clock: int, mask: int = 1) -> Tamper:
    def tamper(block: Trace, clocks: Times) -> None:
        block[clocks == clock, column] ^= mask

    return tamper


def tapped(bench: Bench, *tampers: Tamper) -> None:
    """Corrupt the trace from now on. Flush first."""
    played = bench.now

    def tap(block: Stimulus | Trace) -> None:
        nonlocal played
        if block.dtype == np.uint32:
            for tamper in tampers:
                tamper(block.view(np.uint32), played + np.arange(len(block)))
            played += len(block)

    bench.taps.append(tap)
