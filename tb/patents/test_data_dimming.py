"""CN101388183A on Icarus: serial LVDS goes in, and raised pixels and a dimmed PWM come out."""

from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock

from cocotbext.tcon import LvdsDriver, PwmMonitor, Timing, VideoMonitor
from scoreboards.data_dimming import DataDimming
from tb.patents.board import design_beside, report, reset
from tb.pictures import noise

DESIGN = design_beside(__file__)
TIMING = Timing.of(DESIGN.settings.video.timing)
SIZE = TIMING.width, TIMING.height


@cocotb.test()
async def dims_and_raises_the_pixels(dut: Any) -> None:
    Clock(dut.clk, 210, "ns", impl="gpi").start()
    Clock(dut.bit_clk, 30, "ns", impl="gpi").start()

    scoreboard = DataDimming(DESIGN.settings, lag=DESIGN.lag)
    source = LvdsDriver(dut.lvds_lanes, dut.bit_clk, TIMING, callback=scoreboard.picture)
    VideoMonitor(dut.clk, dut.out_de, dut.out_pixels, TIMING, callback=scoreboard.frame)
    PwmMonitor(dut.pwm, callback=scoreboard.period, period_ns=210 * DESIGN.pwm_period)
    await reset(dut, DESIGN)

    rng = np.random.default_rng(cocotb.RANDOM_SEED)
    dim, bright, dark = (noise(SIZE, rng, high=high) for high in (150, 220, 60))
    for picture in (dim, dim, bright, dark, dark):  # `bright` clips at the duty set by `dim`
        await source.send(picture)
    scoreboard.finish()
    report(scoreboard)
