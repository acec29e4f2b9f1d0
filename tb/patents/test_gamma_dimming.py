"""KR20090031199A on Icarus: serial LVDS goes in, and a dimmed PWM and I2C writes come out."""

from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock

from cocotbext.tcon import GammaBuffer, LvdsDriver, PwmMonitor, Timing, VideoMonitor
from scoreboards.gamma_dimming import GammaDimming
from tb.patents.board import design_beside, report, reset
from tb.pictures import noise

DESIGN = design_beside(__file__)
TIMING = Timing.of(DESIGN.settings.video.timing)
SIZE = TIMING.width, TIMING.height


@cocotb.test()
async def dims_in_steps_and_moves_the_references(dut: Any) -> None:
    Clock(dut.clk, 210, "ns", impl="gpi").start()
    Clock(dut.bit_clk, 30, "ns", impl="gpi").start()

    scoreboard = GammaDimming(DESIGN.settings, lag=DESIGN.lag)
    source = LvdsDriver(dut.lvds_lanes, dut.bit_clk, TIMING, callback=scoreboard.picture)
    VideoMonitor(dut.clk, dut.out_de, dut.out_pixels, TIMING, callback=scoreboard.frame)
    PwmMonitor(dut.pwm, callback=scoreboard.period, period_ns=210 * DESIGN.pwm_period)
    scl, sda = (dut.gamma_scl_in, dut.gamma_scl_low), (dut.gamma_sda_in, dut.gamma_sda_low)
    GammaBuffer(scl, sda, callback=scoreboard.latch)
    await reset(dut, DESIGN)

    rng = np.random.default_rng(cocotb.RANDOM_SEED)
    bright, dark = noise(SIZE, rng, low=200, high=240), noise(SIZE, rng, high=90)
    for picture in (bright, dark, dark, dark, dark):  # the duty falls in two steps
        await source.send(picture)
    scoreboard.finish()
    report(scoreboard)
