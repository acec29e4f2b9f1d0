"""Each histogram alone, from RAMs whose contents are unknown."""

from typing import Any

import numpy as np

from models.histogram import Histograms
from tb.domains import Domain, started
from tb.pictures import noise
from tb.sequences.blocks import run_on_each, send_pixels
from tcon_spec.design import Design

_COUNTS = {"histogram": "y601", "histogram_709": "y709", "histogram_channels": "sub_pixels"}
_SCAN_CLOCKS = 267


async def _scan(dut: Any, clock: Domain, measure: bool) -> list[tuple[int, int, bool]]:
    await clock.pulse(dut.steps_scan, *[dut.steps_measure] * measure)
    bins = []
    for _ in range(_SCAN_CLOCKS):
        await clock.tick()
        if dut.bins_valid.value:
            assert dut.busy.value
            grey, count = int(dut.bins_grey.value), int(dut.bins_count.value)
            bins.append((grey, count, bool(dut.bins_last.value)))
    assert not dut.busy.value
    return bins


async def test_the_first_scan_clears_every_bin(
    dut: Any, design: Design, rng: np.random.Generator
) -> None:
    clock = await started(dut)
    assert await _scan(dut, clock, measure=False) == []
    picture = noise((design.links, 40), rng)
    picture[:2] = [[[0]], [[255]]]
    await send_pixels(dut, clock, picture)
    counts = getattr(Histograms(picture), _COUNTS[dut._name.removeprefix("tcon_")])
    expected = [(grey, counts[grey], grey == 0) for grey in reversed(range(256))]
    assert await _scan(dut, clock, measure=True) == expected


run_on_each(_COUNTS, test_the_first_scan_clears_every_bin)
