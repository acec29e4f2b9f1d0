"""CN100435202C on Icarus: serial LVDS goes in, and stretched pixels and three duties come out."""

from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock

from cocotbext.tcon import LvdsDriver, PwmMonitor, Timing, VideoMonitor
from scoreboards.region_dimming import RegionDimming
from tb.patents.board import design_beside, report, reset
from tb.pictures import noise

DESIGN = design_beside(__file__)
TIMING = Timing.of(DESIGN.settings.video.timing)
SIZE = TIMING.width, TIMING.height


@cocotb.test()
async def picks_a_level_for_each_region(dut: Any) -> None:
    Clock(dut.clk, 210, "ns", impl="gpi").start()
    Clock(dut.bit_clk, 30, "ns", impl="gpi").start()

    scoreboard = RegionDimming(DESIGN.settings, lag=DESIGN.lag)
    source = LvdsDriver(dut.lvds_lanes, dut.bit_clk, TIMING, callback=scoreboard.picture)
    VideoMonitor(dut.clk, dut.out_de, dut.out_pixels, TIMING, callback=scoreboard.frame)
    PwmMonitor(dut.pwm, callback=scoreboard.period, period_ns=210 * DESIGN.pwm_period)
    await reset(dut, DESIGN)

    rng = np.random.default_rng(cocotb.RANDOM_SEED)
    for mean in (40, 80, 128, 220, 220):  # low, between two regions, middle, high
        await source.send(noise(SIZE, rng, low=mean - 30, high=mean + 30))
    scoreboard.finish()
    report(scoreboard)
