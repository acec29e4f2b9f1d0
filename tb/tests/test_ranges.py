"""Settings at the far ends of what the shared design's registers hold."""

from dataclasses import replace
from typing import Any

import numpy as np
from cocotb.clock import Clock

from models.pattern import pattern
from tb.bench import Bench
from tb.catalog import block_test, design_test
from tb.domains import PERIOD_PS, drive
from tb.pictures import flat, noise
from tb.tests.picture_steps import Rng, duties, held_at, shown, size_of
from tcon_spec.design import Design
from tcon_spec.timing import Timing

_PIXEL_HZ = 9_600_000
# Between them, they turn every bit of the counters that the shared design's own timing leaves.
_LONG_LINES = Timing(_PIXEL_HZ, 56, 42, 20, 8, 18, 14, 67, 28, hsync_high=False, vsync_high=False)
_TALL = Timing(_PIXEL_HZ, 6, 26, 4, 28, 131, 7, 1, 116, hsync_high=False)


@design_test(modules=["tcon_framer", "tcon_panel_timing", "tcon_line_window", "tcon_pwm_lock"])
async def test_the_longest_lines_and_the_most_of_them(bench: Bench, rng: Rng) -> None:
    for timing, policy in (
        (_LONG_LINES, "quality"),
        (_TALL, "regions"),
        (bench.build.raster.timing, "off"),
    ):
        await bench.apply(
            video={"timing": timing},
            backlight={"policy": policy, "step_frames": 1, "pwm_multiple": 2},
            contrast={"strength": 16},
            oled={"max_shift": 63, "sharpen": 16},
        )
        size = size_of(bench)
        frames = await shown(bench, [flat(size, 255), flat(size, 0), noise(size, rng)] * 2)
        assert frames[-1].pixels.shape == (timing.height, timing.width, 3)
    assert not await bench.errors()


@design_test(modules=["tcon_gamma", "tcon_gamma_writer", "tcon_gamma_sender"])
async def test_bus_rates_limits_and_voltages_at_their_ends(bench: Bench, rng: Rng) -> None:
    timing = replace(bench.build.raster.timing, v_back=180)
    ends: list[dict[str, Any]] = [
        {"i2c_khz": 1000, "stretch_limit_us": 25_000, "supply": 40.0, "common": 33.3},
        {"i2c_khz": 400, "stretch_limit_us": 13_653, "supply": 19.5, "common": 6.5},
        {"bus": "spi", "spi_khz": 800, "stretch_limit_us": 20, "supply": 14.0, "common": 7.0},
        {"spi_khz": 50_000, "power_up_ms": 0.0},
    ]
    for duty, gamma in zip((85, 170, 1, 254), ends, strict=True):
        backlight = held_at(duty) | {"compensation": "gamma", "step_frames": 1}
        await bench.apply(video={"timing": timing}, backlight=backlight, gamma=gamma)
        assert await duties(bench, [noise(size_of(bench), rng)]) == [duty]
    assert not await bench.errors()


@block_test("tcon_pattern_pixel")
async def test_patterns_in_columns_past_the_shared_design(
    dut: Any, design: Design, rng: Rng
) -> None:
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    for kind, name in enumerate(("bars", "ramp", "checker", "white"), 1):
        expected = pattern(name, 256, 9).astype(np.uint32) @ (1 << 16, 1 << 8, 1)
        for row, column in np.ndindex(2, 256):
            drive(dut, kind=kind, column=column, odd_band=row, live=0x123456)
            await dut.clk.rising_edge
            await dut.clk.falling_edge
            assert int(dut.pixel.value) == expected[8 * row, column], (name, row, column)
