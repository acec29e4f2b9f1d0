"""KR101936679B1 on Icarus: serial LVDS goes in, and a narrowed, sharpened picture comes out."""

from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock

from cocotbext.tcon import LvdsDriver, PwmMonitor, Timing, VideoMonitor
from scoreboards.oled_care import OledCare
from tb.patents.board import design_beside, report, reset
from tb.pictures import noise

DESIGN = design_beside(__file__)
TIMING = Timing.of(DESIGN.settings.video.timing)
SIZE = TIMING.width, TIMING.height


@cocotb.test()
async def narrows_the_range_and_sharpens(dut: Any) -> None:
    Clock(dut.clk, 210, "ns", impl="gpi").start()
    Clock(dut.bit_clk, 30, "ns", impl="gpi").start()

    scoreboard = OledCare(DESIGN.settings, lag=DESIGN.lag)
    source = LvdsDriver(dut.lvds_lanes, dut.bit_clk, TIMING, callback=scoreboard.picture)
    VideoMonitor(dut.clk, dut.out_de, dut.out_pixels, TIMING, callback=scoreboard.frame)
    PwmMonitor(dut.pwm, callback=scoreboard.period, period_ns=210 * DESIGN.pwm_period)
    await reset(dut, DESIGN)

    rng = np.random.default_rng(cocotb.RANDOM_SEED)
    full, dark, soft = noise(SIZE, rng), noise(SIZE, rng, high=60), noise(SIZE, rng, 100, 150)
    for picture in (full, full, dark, soft):  # sharpening would push the first two out of range
        await source.send(picture)
    scoreboard.finish()
    report(scoreboard)
