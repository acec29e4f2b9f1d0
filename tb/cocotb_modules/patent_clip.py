"""The cocotb module behind `tcon patents`: tb/patents' testbench, for any pictures and size.

It reads JOB_FILE in the simulator's folder, and leaves its scoreboard in RESULT_FILE.
"""

import math
import pickle
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock

from cocotbext.tcon import GammaBuffer, LvdsDriver, ProtocolError, PwmMonitor, Timing, VideoMonitor
from scoreboards.profiles import SCOREBOARD_OF_PROFILE
from tb.patents import JOB_FILE, RESULT_FILE
from tb.patents.board import reset


@cocotb.test()
async def clip(dut: Any) -> None:
    profile, design, pictures = pickle.loads(Path(JOB_FILE).read_bytes())
    settings, timing = design.settings, Timing.of(design.settings.video.timing)
    bit_ps = 2 * math.ceil(1e12 / design.raster.clock_hz / 14)  # never faster than it is built for
    Clock(dut.clk, 7 * bit_ps, "ps", impl="gpi").start()
    Clock(dut.bit_clk, bit_ps, "ps", impl="gpi").start()

    board = SCOREBOARD_OF_PROFILE[profile](settings, lag=design.lag, keep_going=True)

    def broken(error: ProtocolError) -> None:
        board.check(False, "protocol", "its rules kept", error, len(board.frames))

    source = LvdsDriver(dut.lvds_lanes, dut.bit_clk, timing, callback=board.picture)
    VideoMonitor(dut.clk, dut.out_de, dut.out_pixels, timing, board.frame, on_error=broken)
    period_ns = 7 * bit_ps * design.pwm_period / 1000
    PwmMonitor(dut.pwm, board.period, period_ns=period_ns, on_error=broken)
    if "gamma_i2c" in design.blocks:
        scl, sda = (dut.gamma_scl_in, dut.gamma_scl_low), (dut.gamma_sda_in, dut.gamma_sda_low)
        GammaBuffer(scl, sda, callback=board.latch, on_error=broken)

    await reset(dut, design)
    for picture in pictures:
        await source.send(picture)
    Path(RESULT_FILE).write_bytes(pickle.dumps(board))
