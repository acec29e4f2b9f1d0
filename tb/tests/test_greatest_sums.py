"""Every sum at its greatest value. The widths are read from the module under test."""

from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
from cocotb.clock import Clock

from models.contrast import contrast_curve
from models.oled_range import oled_range, oled_shift
from models.pixels import GREYS, Integers
from models.quality import clipping_errors
from tb.catalog import block_test
from tb.domains import PERIOD_PS, Domain, drive, random_bits, started
from tb.needs import Need
from tb.sequences.blocks import send_bins
from tb.sequences.counter_limits import MOST_CLOCKS, greatest, skip, top_bit
from tcon_spec.design import Design

Rng = np.random.Generator
_THRESHOLD, _REGIONS, _QUALITY = 1, 2, 3
_SUM_CLOCKS, _SCAN_CLOCKS, _WALK_CLOCKS = 6, 410, 4 * 256 + 2
_BANK_CLOCKS = 3  # from the grey level that is scanned to its count
_FEW_PIXELS = Need("a frame of few pixels", lambda build: build.raster.pixels < MOST_CLOCKS // 16)
_MANY_PIXELS = Need("a frame of many pixels", lambda build: not _FEW_PIXELS.is_met(build))


def _histogram(**counts: int) -> Integers:
    histogram = np.zeros(256, np.int64)
    for name, grey in {"black": 0, "dark": 100, "bright": 200, "white": 255}.items():
        histogram[grey] = counts.get(name, 0)
    return histogram


async def _measure(dut: Any, clock: Domain, histogram: Integers) -> None:
    await clock.tick(_SUM_CLOCKS)
    await clock.pulse(dut.start)
    for grey in reversed(range(256)):
        drive(dut, bins_valid=1, bins_last=grey == 0, bins_count=histogram[grey])
        if hasattr(dut, "bins_grey"):
            drive(dut, bins_grey=grey)
        await clock.tick()
    drive(dut, bins_valid=0, bins_last=0)
    await clock.tick(_SUM_CLOCKS)


@block_test("tcon_adder_*", simulators=["icarus"])
async def test_an_adder_carries_out_of_its_top_bit(dut: Any, design: Design, rng: Rng) -> None:
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    choices = [(greatest(pin), 1, random_bits(rng, len(pin))) for pin in (dut.left, dut.right)]
    for left, right in product(*choices):
        drive(dut, left=left, right=right)
        await dut.clk.rising_edge
        await dut.clk.falling_edge
        assert int(dut.total.value) == left + right


@block_test("tcon_delay_*x1", simulators=["icarus"], needs=[_MANY_PIXELS])
async def test_a_sum_that_waits_a_clock_keeps_its_top_bit(
    dut: Any, design: Design, rng: Rng
) -> None:
    """The odd one out in a tree of adders does. A small build's pictures fill it anyway."""
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    for word in (greatest(dut.source), 0, random_bits(rng, len(dut.source))):
        drive(dut, source=word)
        await dut.clk.rising_edge
        await dut.clk.falling_edge
        assert int(dut.delayed.value) == word


@block_test("tcon_divider_*", simulators=["icarus"])
async def test_a_divider_takes_its_largest_numbers(dut: Any, design: Design, rng: Rng) -> None:
    clock, divisors = await started(dut), (greatest(dut.denominator), top_bit(dut.denominator), 1)
    for divisor, quotient in product(divisors, (255, 128, 127, 0)):
        for remainder in (0, divisor - 1):
            drive(dut, numerator=quotient * divisor + remainder, denominator=divisor)
            await clock.pulse(dut.start)
            await clock.until(dut.done, within=20)
            assert int(dut.quotient.value) == quotient


@block_test("tcon_moments_*", simulators=["icarus"])
async def test_the_moments_of_the_fullest_histogram(dut: Any, design: Design, rng: Rng) -> None:
    clock, most = await started(dut), greatest(dut.bins_count)
    for histogram in (_histogram(white=most), _histogram(bright=most // 2, dark=most - most // 2)):
        await _measure(dut, clock, histogram)
        assert int(dut.sums_pixels.value) == most
        assert int(dut.sums_distances.value) == histogram @ GREYS
        if hasattr(dut, "sums_squares"):
            assert int(dut.sums_squares.value) == histogram @ GREYS**2


@block_test("tcon_quality", simulators=["icarus"])
async def test_the_greatest_error_against_the_greatest_budget(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock = await started(dut, regs_backlight_policy=_QUALITY)
    if hasattr(dut, "regs_dimming_clip_limit"):
        drive(dut, regs_dimming_clip_limit=255)
    low, high = dut.regs_budget_low_bits, dut.regs_budget_high_bits
    most = (1 << len(low) + len(high)) - 1
    for count, budget in product((greatest(dut.bins_count), top_bit(dut.bins_count)), (most, 0)):
        high.value, low.value = divmod(budget, 1 << len(low))
        await _measure(dut, clock, histogram := _histogram(white=count))
        assert int(dut.knee.value) == np.flatnonzero(clipping_errors(histogram) <= budget)[0]


@block_test("tcon_threshold", simulators=["icarus"])
async def test_a_flag_turns_on_the_greatest_count(dut: Any, design: Design, rng: Rng) -> None:
    most = greatest(dut.bins_count)
    thresholds = {"regs_threshold_high_count": most, "regs_threshold_low_count": most - 1}
    clock = await started(dut, regs_backlight_policy=_THRESHOLD, **thresholds)
    await _measure(dut, clock, _histogram(bright=most - 1, dark=most))
    assert int(dut.knee.value) == 100


@block_test("tcon_regions", simulators=["icarus"])
async def test_the_mode_and_mean_of_the_fullest_histogram(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock, half = await started(dut, regs_backlight_policy=_REGIONS), top_bit(dut.bins_count)
    for histogram in (_histogram(white=2 * half - 1), _histogram(bright=half, dark=half - 1)):
        await _measure(dut, clock, histogram)
        await clock.until(dut.busy, 0, within=25)
        assert int(dut.readings_statistics_mode.value) == histogram.argmax()
        assert int(dut.readings_statistics_mean.value) == histogram @ GREYS // histogram.sum()


@block_test("tcon_oled_shift", simulators=["icarus"])
async def test_a_shift_from_the_greatest_weights(dut: Any, design: Design, rng: Rng) -> None:
    """Halfway, the distance to the nearer end is at its greatest."""
    clock, weights = await started(dut, max_shift=greatest(dut.max_shift)), greatest(dut.weights)
    for apl in map(Fraction, (0, 40, 100, 127.5, 200, 255)):
        drive(dut, weights=weights, weighted=(weighted := int(apl * weights)))
        await clock.pulse(dut.start)
        await clock.until(dut.busy, 0, within=134)
        expected = oled_shift(Fraction(weighted, weights), greatest(dut.max_shift))
        assert int(dut.shift.value) == expected


@block_test("tcon_oled_apl", simulators=["icarus"], needs=[_FEW_PIXELS])
async def test_the_range_of_the_most_pixels(dut: Any, design: Design, rng: Rng) -> None:
    """A larger build is left to its frames of true size, which run far sooner when compiled."""
    clock, links = await started(dut, regs_oled_max_shift=63), design.links
    await clock.pulse(dut.steps_scan)
    await skip(clock, _SCAN_CLOCKS)
    clocks = ((1 << design.raster.pixels.bit_length()) - 1) // links
    for greys in ((0, 30), (255, 225), (127, 128)):
        counts = clocks - clocks // 8, clocks // 8
        for grey, count in zip(greys, counts, strict=True):
            drive(dut, source_de=1, source_pixels=int.from_bytes(bytes([grey] * 3 * links)))
            await skip(clock, count)
        drive(dut, source_de=0)
        await skip(clock, 12)
        await clock.pulse(dut.steps_scan, dut.steps_measure)
        await skip(clock, _SCAN_CLOCKS)
        await clock.pulse(dut.steps_adopt)
        histogram = links * np.bincount(greys, counts, 256).astype(np.int64)
        assert (int(dut.low.value), int(dut.high.value)) == oled_range(histogram, 63)


@block_test("tcon_contrast_curve", simulators=["icarus"])
async def test_the_curve_under_the_greatest_limit(dut: Any, design: Design, rng: Rng) -> None:
    """With every bin at the limit the total is at its greatest, and with half of them the moves."""
    limit, strength = greatest(dut.regs_contrast_limit), 16
    clock = await started(dut, regs_contrast_limit=limit, regs_contrast_strength=strength)
    for histogram in (GREYS * 0 + limit, (GREYS < 128) * 2 * limit, (GREYS >= 128) * 2 * limit):
        await clock.pulse(dut.steps_measure)
        await send_bins(dut, clock, histogram)
        await clock.tick(8)
        await clock.pulse(dut.steps_build)
        offsets = []
        for _ in range(_WALK_CLOCKS):
            await clock.tick()
            if dut.offsets_enable.value:
                offsets.append(dut.offsets_data.value.to_signed())
        assert offsets == contrast_curve(histogram, strength).tolist()


@block_test("tcon_histogram_bank", simulators=["icarus"], seconds=900)
async def test_a_bin_counts_to_its_top(dut: Any, design: Design, rng: Rng) -> None:
    """The last counts come far apart, so that the full word also passes through the RAM."""
    clock, grey = Domain(dut.clk, dut.de), int(rng.integers(256))
    drive(dut, grey=grey, scan_grey=grey, scanning=1, clearing=1)
    await clock.tick(8)
    drive(dut, scanning=0)
    await clock.tick(8)
    drive(dut, clearing=0, de=1)
    await skip(clock, greatest(dut.count) - 2)
    for _ in range(2):
        drive(dut, de=0)
        await clock.tick(8)
        await clock.pulse(dut.de)
    await clock.tick(8)
    await clock.pulse(dut.scanning)
    await clock.tick(_BANK_CLOCKS - 1)
    assert int(dut.count.value) == greatest(dut.count)
