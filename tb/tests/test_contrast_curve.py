"""The contrast curve alone, on histograms that put its rounding on an edge."""

from typing import Any

import numpy as np

from models.contrast import contrast_curve
from models.pixels import GREYS, Integers
from tb.catalog import block_test
from tb.domains import Domain, started
from tb.sequences.blocks import send_bins
from tcon_spec.design import Design

_WALK_CLOCKS, _STRENGTH, _LIMIT = 4 * 256, 15, 1
_DIVISOR = 16 * 255 * _LIMIT


def _on_the_edge(rng: np.random.Generator, remainder: int) -> Integers:
    """Some grey level's offset, with the half added, leaves this remainder."""
    while True:
        darkest = int(rng.integers(1, 100))
        histogram = np.bincount(rng.integers(darkest, darkest + 150, 256), minlength=256)
        below = np.minimum(histogram, _LIMIT).cumsum()
        moves = _STRENGTH * (255 * below - GREYS * below[255]) + _DIVISOR // 2
        if (moves[128:] % _DIVISOR == remainder).any():
            return histogram


async def _built(dut: Any, clock: Domain) -> list[int]:
    await clock.pulse(dut.steps_build)
    offsets: list[int] = []
    for done in range(1, _WALK_CLOCKS + 3):
        await clock.tick()
        assert dut.busy.value == (done < _WALK_CLOCKS)
        if dut.offsets_enable.value:
            assert dut.offsets_address.value == len(offsets)
            offsets.append(dut.offsets_data.value.to_signed())
    return offsets


@block_test("tcon_contrast_curve", simulators=["icarus"])
async def test_the_curve_is_flat_until_measured_and_then_rounds_on_the_half(
    dut: Any, design: Design, rng: np.random.Generator
) -> None:
    clock = await started(dut, regs_contrast_limit=_LIMIT, regs_contrast_strength=_STRENGTH)
    assert await _built(dut, clock) == [0] * 256
    for remainder in (0, _DIVISOR - _STRENGTH, 0):
        histogram = _on_the_edge(rng, remainder)
        await clock.pulse(dut.steps_measure)
        await send_bins(dut, clock, histogram)
        await clock.tick(8)
        assert await _built(dut, clock) == contrast_curve(histogram, _STRENGTH).tolist()
