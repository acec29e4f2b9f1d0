"""Luma, the statistics of a histogram and the OLED shifts, alone and exact to their last unit."""

from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
from cocotb.clock import Clock

from models.histogram import Histograms
from models.oled_range import oled_range, oled_shift
from models.pixels import GREYS
from tb.catalog import block_test
from tb.domains import PERIOD_PS, drive, started
from tb.pictures import noise
from tb.sequences.blocks import run_on_each, send_bins, send_pixels
from tcon_spec.design import Design
from tcon_spec.timing import ceil_div

Rng = np.random.Generator
_WEIGHTS = {"luma": (19595, 38470, 7471), "luma_709": (13933, 46871, 4732)}
_LUMA_CLOCKS = _SUM_CLOCKS = 4
_MEAN_CLOCKS, _SHIFT_CLOCKS, _RANGE_CLOCKS = 25, 134, 410
_REGIONS = 2


async def test_luma_turns_on_the_last_unit(dut: Any, design: Design, rng: Rng) -> None:
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    colours = noise((2048, 1024), rng).reshape(-1, 3)
    lumas, remainders = np.divmod(colours @ _WEIGHTS[dut._name[len("tcon_") :]] + 32768, 65536)
    for remainder in (0, 65535):
        for place in rng.choice(np.flatnonzero(remainders == remainder), 8):
            drive(dut, pixel=int.from_bytes(colours[place].tobytes()))
            for _ in range(_LUMA_CLOCKS + 1):
                await dut.clk.rising_edge
            assert int(dut.grey.value) == lumas[place]


async def test_the_sums_are_exact_at_every_grey(dut: Any, design: Design, rng: Rng) -> None:
    clock, has_squares = await started(dut), hasattr(dut, "sums_squares")
    histogram, squares = rng.integers(1, 5, 256), []
    await clock.tick(_SUM_CLOCKS)
    await clock.pulse(dut.start)
    for grey in range(255, -_SUM_CLOCKS - 1, -1):
        assert dut.sums_done.value == (grey == -_SUM_CLOCKS)
        if has_squares and dut.sums_stepped.value:
            squares.append(int(dut.sums_squares.value))
        drive(dut, bins_valid=grey >= 0, bins_last=grey == 0, bins_count=histogram[grey])
        await clock.tick()
    assert int(dut.sums_pixels.value) == histogram.sum()
    assert int(dut.sums_distances.value) == histogram @ GREYS
    if has_squares:
        assert squares == [histogram @ np.maximum(0, GREYS - knee) ** 2 for knee in GREYS[-2::-1]]


run_on_each(_WEIGHTS, test_luma_turns_on_the_last_unit)
run_on_each(["moments_*"], test_the_sums_are_exact_at_every_grey)


@block_test("tcon_regions", simulators=["icarus"])
async def test_the_mode_and_mean_of_a_few_pixels(dut: Any, design: Design, rng: Rng) -> None:
    """No grey level comes twice, and the mean is an integer. Then two levels tie."""
    clock = await started(dut, regs_backlight_policy=_REGIONS)
    for greys, mode, mean in (([9, 40, 50], 50, 33), ([7, 7, 7, 9, 9, 9, 0], 9, 6)):
        await clock.tick(_SUM_CLOCKS)
        await clock.pulse(dut.start)
        await send_bins(dut, clock, np.bincount(greys, minlength=256))
        await clock.until(dut.busy, 0, within=_MEAN_CLOCKS)
        assert dut.readings_statistics_mode.value == mode
        assert dut.readings_statistics_mean.value == mean


@block_test("tcon_oled_shift", simulators=["icarus"])
async def test_a_shift_rounds_on_the_half(dut: Any, design: Design, rng: Rng) -> None:
    clock = await started(dut)
    for weights, (most, shift) in product((1, 3, 4), ((1, 1), (2, 2), (63, 40))):
        white = 255 * weights
        least = ceil_div((2 * shift - 1) * white, 4 * most)  # that rounds to this shift
        for weighted in (least - 1, least, white - least, white - least + 1):
            drive(dut, max_shift=most, weights=weights, weighted=weighted)
            await clock.pulse(dut.start)
            await clock.until(dut.busy, 0, within=_SHIFT_CLOCKS)
            assert dut.shift.value == oled_shift(Fraction(weighted, weights), most)


@block_test("tcon_oled_apl", simulators=["icarus"])
async def test_the_range_is_ready_when_the_block_is_free_and_waits_to_be_adopted(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock, picture = await started(dut, regs_oled_max_shift=63), noise((design.links, 20), rng)
    await clock.pulse(dut.steps_scan)
    await clock.tick(_RANGE_CLOCKS)
    await send_pixels(dut, clock, picture)
    await clock.pulse(dut.steps_scan, dut.steps_measure)
    await clock.until(dut.busy, 0, within=_RANGE_CLOCKS)
    assert (dut.low.value, dut.high.value) == (0, 255)
    await clock.pulse(dut.steps_adopt)
    assert (dut.low.value, dut.high.value) == oled_range(Histograms(picture).y709, 63)
