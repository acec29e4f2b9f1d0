"""Statistics and dimming blocks, on operands that differ in a single bit."""

from itertools import product
from typing import Any

import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from numpy.random import Generator

from models.quality import clipping_errors
from models.stepping import Stepping
from tb.block_benches.i2c_bus import Probe
from tb.catalog import block_test
from tb.domains import PERIOD_PS, Domain, drive, quiet, started
from tb.sequences.blocks import run_on_each, send_bins
from tb.sequences.counter_limits import each_bit, greatest, skip
from tcon_spec.design import Design
from tcon_spec.timing import ceil_div

_REGIONS, _QUALITY = 2, 3  # backlight.policy
_GAMMA, _LUMA = 1, 2  # backlight.compensation
_HOLD_NONE = 1
_UNITY_GAIN = 1024


@block_test("tcon_histogram_bank")
async def test_grey_levels_one_bit_apart_are_counted_apart(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The bank forwards a count to the next three pixels, so each distance is tried."""
    quiet(dut)
    clock = Domain(dut.clk, dut.de)  # the bank has no reset

    async def read_and_clear(grey: int) -> Any:
        await clock.tick(8)
        drive(dut, clearing=1, scan_grey=grey)
        await clock.pulse(dut.scanning)
        await clock.tick(2)
        count = dut.count.value
        await clock.tick(4)
        drive(dut, clearing=0)
        return count

    for bit in each_bit(dut.grey):
        first = int(rng.integers(256))
        for distance in range(1, 5):
            await read_and_clear(first)
            await read_and_clear(first ^ bit)
            for grey in (first, first ^ bit, first):
                drive(dut, grey=grey)
                await clock.pulse(dut.de)
                await skip(clock, distance - 1)
            counts = [int(await read_and_clear(grey)) for grey in (first, first ^ bit)]
            assert counts == [2, 1], (first, bit, distance)


async def test_only_the_last_bin_is_marked_as_last(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, last = await started(dut), Probe(dut.bins_last)
    await clock.pulse(dut.steps_scan)
    await skip(clock, 300)
    await clock.pulse(dut.steps_scan, dut.steps_measure)
    await skip(clock, 300)
    assert (last.wave.falls - last.wave.rises).tolist() == [1]


run_on_each(
    ["histogram", "histogram_709", "histogram_channels"], test_only_the_last_bin_is_marked_as_last
)


@block_test("tcon_decision")
async def test_references_one_bit_from_the_duty_do_not_let_it_take_effect(
    dut: Any, design: Design, rng: Generator
) -> None:
    duty = int(rng.integers(255))
    clock = await started(dut, stepped=duty, chosen=_GAMMA)
    await clock.pulse(dut.steps_decide)
    for bit in (*each_bit(dut.live), 0):
        drive(dut, live=duty ^ bit)
        await clock.tick(4)
        await clock.pulse(dut.steps_adopt)
        assert int(dut.duty.value) == (255 if bit else duty), bit


@block_test("tcon_stepping")
async def test_a_target_that_moves_by_one_bit_starts_a_new_ramp(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, model = await started(dut), Stepping()
    for bit in each_bit(dut.target):
        for target, step_frames in ((255, 0), (0, 8), (0, 8), (bit, 8), (bit, 8), (255, bit)):
            drive(dut, target=target, regs_backlight_step_frames=step_frames)
            await clock.pulse(dut.start)
            await clock.until(dut.busy, 0)
            assert int(dut.duty.value) == model.duty(target, step_frames), bit


@block_test("tcon_quality")
async def test_an_error_just_past_a_power_of_two_exceeds_the_budget(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_backlight_policy=_QUALITY, regs_dimming_clip_limit=255)
    low, high = dut.regs_budget_low_bits, dut.regs_budget_high_bits
    low.value, high.value = greatest(low), greatest(high)
    budget_bits, histogram = len(low) + len(high), np.zeros(256, np.int64)
    for bit in range(budget_bits, (greatest(dut.bins_count) * 255**2).bit_length()):
        histogram[255] = ceil_div(1 << bit, 255**2)
        await clock.tick(6)
        await clock.pulse(dut.start)
        await send_bins(dut, clock, histogram)
        await clock.until(dut.busy, 0)
        assert int(dut.knee.value) == np.argmax(clipping_errors(histogram) < 1 << budget_bits)


@block_test("tcon_regions")
async def test_auto_takes_the_mode_exactly_from_its_share(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The mode, 250, lies in the high region and the mean, 64, in the low one."""
    histogram = np.bincount([250, 250, *range(6)], minlength=256)
    clock = await started(dut, regs_backlight_policy=_REGIONS, regs_regions_hold=_HOLD_NONE)
    drive(dut, regs_regions_low=10, regs_regions_high=200)
    drive(dut, **{f"regs_boundaries_b{index}": 100 + 10 * index for index in range(4)})
    for bit in (0, *each_bit(dut.regs_mode_share_count)):
        drive(dut, regs_mode_share_count=2 ^ bit)
        await clock.tick(4)
        await clock.pulse(dut.start)
        await send_bins(dut, clock, histogram)
        await clock.until(dut.busy, 0)
        assert int(dut.level.value) == (200 if 2 ^ bit <= 2 else 10), bit


@block_test("tcon_oled_shift")
async def test_a_weight_of_one_bit_is_not_an_empty_frame(
    dut: Any, design: Design, rng: Generator
) -> None:
    """An average level of 127 gives the full shift."""
    clock = await started(dut, max_shift=3)
    for weights in each_bit(dut.weights):
        drive(dut, weights=weights, weighted=127 * weights)
        await clock.pulse(dut.start)
        await clock.until(dut.busy, 0)
        assert int(dut.shift.value) == 3, weights


@block_test("tcon_gain_channel")
async def test_an_overflow_into_any_one_bit_clamps_to_white(
    dut: Any, design: Design, rng: Generator
) -> None:
    quiet(dut)
    clock = Domain(dut.clk, dut.value)  # the block has no reset
    for bit in range(8):
        drive(dut, value=255, gain=ceil_div(256 * _UNITY_GAIN << bit, 255))
        await clock.tick(5)
        assert int(dut.result.value) == 255, bit


@block_test("tcon_gain_table")
async def test_only_luma_compensation_has_a_gain(dut: Any, design: Design, rng: Generator) -> None:
    clock = await started(dut, levels_enable=1, levels_address=64, levels_data=128)
    for compensation in range(greatest(dut.compensation) + 1):
        drive(dut, compensation=compensation)
        await clock.tick(8)
        assert int(dut.gains_data.value) == _UNITY_GAIN * (2 if compensation == _LUMA else 1)


@block_test("tcon_pattern_pixel")
async def test_every_pattern_from_4_up_is_white(dut: Any, design: Design, rng: Generator) -> None:
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    for kind, column in product(range(4, 8), (0, 0x55, 0xAA, 0xFF)):
        drive(dut, kind=kind, column=column, odd_band=0, live=0)
        await ClockCycles(dut.clk, 2)
        assert dut.pixel.value == 0xFFFFFF, (kind, column)
