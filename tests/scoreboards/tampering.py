"""Ways to spoil a block of trace. Each result takes the block and its clocks."""

import numpy as np

from tb.harness.layout import PINS


def flip(pin, start, end=None):
    def tamper(block, clocks):
        bit = PINS[pin][0]
        block[(start <= clocks) & (clocks < (end or start + 1)), bit // 32] ^= 1 << bit % 32

    return tamper


def force(pin, level, start, end):
    def tamper(block, clocks):
        (bit, width), rows = PINS[pin], (start <= clocks) & (clocks < end)
        kept = ~np.uint32((1 << width) - 1 << bit % 32)
        block[rows, bit // 32] = block[rows, bit // 32] & kept | level << bit % 32

    return tamper


def flip_column(column, clock, mask=1):
    def tamper(block, clocks):
        block[clocks == clock, column] ^= mask

    return tamper


def tapped(bench, *tampers):
    """Spoil all that the bench sees from now on. Flush first."""
    played = bench.now

    def tap(block):
        nonlocal played
        if block.dtype == np.uint32:
            for tamper in tampers:
                tamper(block, played + np.arange(len(block)))
            played += len(block)

    bench.taps.append(tap)
