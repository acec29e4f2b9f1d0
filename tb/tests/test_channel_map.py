"""The map of each channel alone, from RAMs whose contents are unknown."""

from typing import Any

import numpy as np

from tb.catalog import block_test
from tb.domains import drive, started
from tcon_spec.design import Design

_CHANNEL, _LATENCY = 3, 2


@block_test("tcon_channel_map", simulators=["icarus"])
async def test_every_channel_takes_each_entry_that_was_enabled(
    dut: Any, design: Design, rng: np.random.Generator
) -> None:
    """Under any other compensation the map is the identity."""
    clock, channels = await started(dut), 3 * design.links
    for compensation in (_CHANNEL, int(rng.integers(_CHANNEL))):
        drive(dut, compensation=compensation)
        greys, levels = rng.permutation(256)[:24], rng.integers(256, size=256)
        for grey in greys:
            drive(dut, levels_enable=1, levels_address=grey, levels_data=levels[grey])
            await clock.tick()
            drive(dut, levels_enable=0, levels_address=greys[0], levels_data=255 - levels[greys[0]])
            await clock.tick()
        await clock.tick()
        for first in range(len(greys)):
            word = np.roll(greys, first)[:channels]
            drive(dut, source_pixels=int.from_bytes(bytes(word.tolist())))
            await clock.tick(_LATENCY)
            expected = levels[word] if compensation == _CHANNEL else word
            assert int(dut.sink_pixels.value) == int.from_bytes(bytes(expected.tolist()))
