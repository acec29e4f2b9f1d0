"""Checks dimmer.v against CN101388183A. `make` passes, and `make BUG=1` fails."""

from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles

from cocotbext.tcon import LvdsDriver, PwmMonitor, Timing, VideoMonitor
from scoreboards.alignment import Tolerance
from scoreboards.data_dimming import DataDimming
from tcon_spec.loading import load_settings

TIMING = Timing(horizontal=(24, 4, 4, 4), vertical=(12, 1, 2, 1))
# The dimmer's intended behaviour. One pixel in 288 already exceeds the default threshold.
SETTINGS = load_settings(
    "data-dimming", overrides=["backlight.compensation=channel", "panel.gamma=2"]
)


@cocotb.test()
async def dims_and_keeps_the_light(dut: Any) -> None:
    Clock(dut.clk, 14, "ns", impl="gpi").start()
    Clock(dut.bit_clk, 2, "ns", impl="gpi").start()

    # The DUT rounds its gain differently from the model, so allow one grey level.
    scoreboard = DataDimming(SETTINGS, lag=1, tolerance=Tolerance(greys=1))
    source = LvdsDriver(dut.lanes, dut.bit_clk, TIMING, "jeida-24", callback=scoreboard.picture)
    VideoMonitor(dut.clk, dut.de, dut.pixels, TIMING, callback=scoreboard.frame)
    PwmMonitor(dut.pwm, callback=scoreboard.period, period_ns=255 * 14)

    dut.rst_n.value = 0
    await ClockCycles(dut.clk, 4)
    dut.rst_n.value = 1

    rng = np.random.default_rng(cocotb.RANDOM_SEED)
    for brightest in (200, 200, 120, 120, 40, 40):
        await source.send(rng.integers(0, brightest, (TIMING.height, TIMING.width, 3)))
    scoreboard.finish()
    cocotb.log.info("%s", scoreboard.compared)
