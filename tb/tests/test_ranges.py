"""Settings at the far ends of what the default regression build's registers hold."""

from dataclasses import replace
from typing import Any

import numpy as np
from cocotb.clock import Clock

from models.pattern import pattern
from tb.bench import Bench
from tb.catalog import block_test, design_test
from tb.domains import PERIOD_PS, drive
from tb.needs import (
    A_GAMMA_BUS,
    A_POLICY,
)
from tb.pictures import flat, noise
from tb.sequences.algorithms import NO_DWELL, Rng, shown, shown_at, size_of
from tb.sequences.any_build import (
    fitted,
    timing_need,
)
from tcon_spec.design import Design
from tcon_spec.timing import Timing


def _timing(
    design: Design, line: tuple[int, ...], frame: tuple[int, ...], vsync_high: bool
) -> Timing:
    """`line` is in clocks, and `frame` in lines: active, front porch, sync and back porch."""
    width, h_front, h_sync, h_back = (clocks * design.links for clocks in line)
    height, v_front, v_sync, v_back = frame
    pixel_hz = design.raster.timing.pixel_hz
    return Timing(
        pixel_hz, width, h_front, h_sync, h_back, height, v_front, v_sync, v_back, False, vsync_high
    )


# Together these toggle every counter bit that the default timing does not.
def _long_lines(design: Design) -> Timing:
    return _timing(design, (28, 21, 10, 4), (18, 14, 67, 28), vsync_high=False)


def _tall(design: Design) -> Timing:
    return _timing(design, (3, 13, 2, 14), (131, 7, 1, 116), vsync_high=True)


def _long_blanking(design: Design) -> Timing:
    return replace(design.raster.timing, v_back=7200 // design.raster.h_total)


@design_test(
    modules=["tcon_framer", "tcon_panel_timing", "tcon_line_window", "tcon_pwm_lock"],
    needs=[timing_need("lines of 63 clocks and frames of 255 lines", _long_lines, _tall)],
)
async def test_the_longest_lines_and_the_most_of_them(bench: Bench, rng: Rng) -> None:
    for timing, policy in (
        (_long_lines(bench.design), "quality"),
        (_tall(bench.design), "regions"),
        (bench.design.raster.timing, "off"),
    ):
        design = fitted(
            bench,
            video={"timing": timing},
            backlight={"policy": policy, "step_frames": 1, "pwm_multiple": 2},
            contrast={"strength": 16},
            oled={"max_shift": 63, "sharpen": 16},
        )
        await bench.apply(design)
        size = size_of(bench)
        await bench.send(flat(size, 0))
        assert await bench.errors() <= {"blanking", "panel"}  # a black frame may have lost its VS
        frames = await shown(bench, [flat(size, 255), flat(size, 0), noise(size, rng)] * 2)
        assert frames[-1].pixels.shape == (timing.height, timing.width, 3)
        assert not await bench.errors()


@design_test(
    modules=["tcon_gamma", "tcon_gamma_writer", "tcon_gamma_sender"],
    needs=[A_POLICY, A_GAMMA_BUS, timing_need("7,200 clocks of blanking", _long_blanking)],
)
async def test_bus_rates_limits_and_voltages_at_their_ends(bench: Bench, rng: Rng) -> None:
    timing = _long_blanking(bench.design)
    ends: list[dict[str, Any]] = [
        {"i2c_khz": 1000, "stretch_limit_us": 25_000, "supply": 40.0, "common": 33.3},
        {"i2c_khz": 400, "stretch_limit_us": 13_653, "supply": 19.5, "common": 6.5},
        {"bus": "spi", "spi_khz": 800, "stretch_limit_us": 20, "supply": 14.0, "common": 7.0},
        {"spi_khz": 50_000, "power_up_ms": 0.0},
    ]
    for duty, gamma in zip((85, 170, 1, 254), ends, strict=True):
        changes = {"backlight": {"compensation": "gamma"} | NO_DWELL, "gamma": gamma}
        await bench.apply(fitted(bench, video={"timing": timing}, **changes))
        await shown_at(bench, duty, noise(size_of(bench), rng))
    assert not await bench.errors()


@block_test("tcon_pattern_pixel")
async def test_patterns_in_columns_beyond_a_small_frame(dut: Any, design: Design, rng: Rng) -> None:
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    for kind, name in enumerate(("bars", "ramp", "checker", "white"), 1):
        expected = pattern(name, 256, 9).astype(np.uint32) @ (1 << 16, 1 << 8, 1)
        for row, column in np.ndindex(2, 256):
            drive(dut, kind=kind, column=column, odd_band=row, live=0x123456)
            await dut.clk.rising_edge
            await dut.clk.falling_edge
            assert int(dut.pixel.value) == expected[8 * row, column], (name, row, column)
