"""Spikes of 50 ns on the I2C master's inputs change nothing on the bus."""

import math
from typing import Any

import cocotb
from numpy.random import Generator

from tb.block_benches.i2c_bus import Line, now, wait
from tb.block_benches.i2c_master import MasterHarness
from tb.catalog import FULL, block_test
from tb.domains import drive
from tcon_spec.design import Design, design_for
from tcon_spec.profiles import PROFILES

_test = block_test(
    "tcon_i2c_master",
    designs={"": FULL, "148MHz": design_for(PROFILES["gamma-dimming"])},
    modules=["tcon_i2c_filter", "tcon_i2c_steady"],
)


def _spike_clocks(design: Design) -> int:
    """The most edges of the clock that 50 ns can cover."""
    return math.floor(50e-9 * design.raster.clock_hz) + 1


async def _fastest(dut: Any, design: Design) -> MasterHarness:
    """At 1 MHz, which leaves the filter the least time."""
    harness = await MasterHarness(dut).start()
    harness.set_phases(*Design(design.settings.changed(gamma={"i2c_khz": 1000})).i2c_phases)
    drive(dut, regs_i2c_stretch_clocks=8 * harness.bit)
    await harness.clock.tick()
    return harness


async def _spike(line: Line, after: int, clocks: int) -> None:
    """Only the master sees it, as the part has a filter of its own."""
    await wait(after)
    for _ in range(clocks):
        line.pin.value = 1 - line.level
        await wait(1)
    line.pin.value = line.level


@_test
async def test_a_spike_on_sda_anywhere_in_the_high_time_is_ignored(
    dut: Any, design: Design, rng: Generator
) -> None:
    """Ones that are sent, acknowledges and bits that are read each get one at every place."""
    harness, width = await _fastest(dut, design), _spike_clocks(design)

    async def disturb(after: int) -> None:
        while True:
            await dut.scl_low.falling_edge
            await harness.clock.tick()
            await _spike(harness.bus.sda, after, width)

    high = int(dut.regs_i2c_high.value)
    # Bits are sampled as the high time ends, so the places near there are all tried.
    for after in range(max(0, high - 2 * width - 4), high, max(1, width // 2)):
        harness.part.replies, spikes = b"\x5a", cocotb.start_soon(disturb(after))
        result = await harness.transfer(b"\xa0\xff", reads=1)
        spikes.cancel()
        assert (result.failed, result.pulses, result.read) == (False, {}, b"\x5a"), after


@_test
async def test_a_spike_on_scl_does_not_end_a_stretch(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness, width = await _fastest(dut, design), _spike_clocks(design)
    high = int(dut.regs_i2c_high.value)
    harness.part.stretches = dict.fromkeys(range(19), 2 * harness.bit + 4 * width)

    async def disturb() -> None:
        while True:
            await dut.scl_low.falling_edge
            await harness.clock.tick()
            for _ in range(2):  # a clock apart, so they must not add up
                await _spike(harness.bus.scl, 1, width)

    cocotb.start_soon(disturb())
    start = now()
    assert not (await harness.works()).pulses
    assert set(harness.bus.scl.since(start).lengths()[2:-1:2].tolist()) == {high}


@_test
async def test_a_spike_on_scl_never_shortens_the_high_time(
    dut: Any, design: Design, rng: Generator
) -> None:
    """One that comes before the rise has counted starts that time again."""
    harness, width = await _fastest(dut, design), _spike_clocks(design)
    high = int(dut.regs_i2c_high.value)
    places = [(high - width) * bit // 18 for bit in range(18)]

    async def disturb() -> None:
        for after in places:
            await dut.scl_low.falling_edge
            await harness.clock.tick()
            await _spike(harness.bus.scl, after, width)

    cocotb.start_soon(disturb())
    start = now()
    assert not (await harness.works()).pulses
    highs = harness.bus.scl.since(start).lengths()[2:-1:2].tolist()
    for after, took in zip(places, highs, strict=True):
        assert took in ({high} if after > high // 4 else {high, high + after + width}), after


@_test
async def test_the_shortest_times_in_the_registers_still_hold(
    dut: Any, design: Design, rng: Generator
) -> None:
    """A fast build runs a slow timing with them, so the filter must shrink to fit."""
    harness = await MasterHarness(dut).start()
    for clocks in range(5, 13):
        harness.set_phases(clocks, clocks)
        start = now()
        assert not (await harness.works(b"\xa6")).pulses
        assert harness.bus.scl.since(start).lengths()[1:-1].tolist() == [clocks] * 19
