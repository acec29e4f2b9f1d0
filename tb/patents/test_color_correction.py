"""KR20030092562A on Icarus: serial LVDS goes in, and corrected, dithered pixels come out."""

from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock

from cocotbext.tcon import LvdsDriver, PwmMonitor, Timing, VideoMonitor
from scoreboards.color_correction import ColorCorrection
from tb.patents.board import design_beside, report, reset
from tb.pictures import noise

DESIGN = design_beside(__file__)
TIMING = Timing.of(DESIGN.settings.video.timing)
SIZE = TIMING.width, TIMING.height


@cocotb.test()
async def corrects_each_channel_and_dithers(dut: Any) -> None:
    Clock(dut.clk, 210, "ns", impl="gpi").start()
    Clock(dut.bit_clk, 30, "ns", impl="gpi").start()

    scoreboard = ColorCorrection(DESIGN.settings, lag=DESIGN.lag)
    source = LvdsDriver(dut.lvds_lanes, dut.bit_clk, TIMING, callback=scoreboard.picture)
    VideoMonitor(dut.clk, dut.out_de, dut.out_pixels, TIMING, callback=scoreboard.frame)
    PwmMonitor(dut.pwm, callback=scoreboard.period, period_ns=210 * DESIGN.pwm_period)
    await reset(dut, DESIGN)

    rng = np.random.default_rng(cocotb.RANDOM_SEED)
    blocks = noise(SIZE, rng)[::2, ::2].repeat(2, axis=0).repeat(2, axis=1)
    for picture in (*[blocks] * 4, noise(SIZE, rng)):  # flat 2x2 blocks, for one FRC cycle
        await source.send(picture)
    scoreboard.finish()
    report(scoreboard)
