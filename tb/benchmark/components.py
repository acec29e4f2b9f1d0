"""A cocotb test that times the same pictures through each driver and monitor."""

import json
import logging
import time
from pathlib import Path
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

from cocotbext.tcon import LvdsDriver, LvdsMonitor, Timing, VideoDriver, VideoMonitor
from cocotbext.tcon.transactions import Pixels


@cocotb.test()
async def components(dut: Any) -> None:
    """Each pair has its own clock, and they take turns, so that load slows them alike."""
    width, height, frames = (int(cocotb.plusargs[name]) for name in ("width", "height", "frames"))
    timing = Timing((width, 4, 4, 8), (height, 1, 1, 2))
    shown: list[Pixels] = []
    video = VideoDriver(dut.video_clk, dut.in_de, dut.in_pixels, timing)
    VideoMonitor(dut.video_clk, dut.out_de, dut.out_pixels, timing, shown.append)
    lvds = LvdsDriver(dut.in_lanes, dut.lvds_clk, timing)
    LvdsMonitor(dut.out_lanes, dut.lvds_clk, timing, callback=shown.append)
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s"), dut.axi_clk, byte_size=24)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m"), dut.axi_clk, byte_size=24)
    for each in (source, sink):
        each.log.setLevel(logging.WARNING)

    async def stream(picture: Pixels) -> None:
        for row in (picture @ [1 << 16, 1 << 8, 1]).tolist():
            await source.send(row)
        rows = [(await sink.recv()).tdata for _ in picture]
        shown.append((np.array(rows)[..., None] >> [16, 8, 0]).astype(np.uint8))

    senders = {"axi": stream, "video": video.send, "lvds": lvds.send}
    times = {name: [0.0, 0.0] for name in senders}
    for picture in np.random.default_rng(0).integers(0, 256, (frames, height, width, 3), np.uint8):
        for name, send in senders.items():
            clock = Clock(dut[f"{name}_clk"], 2, "ns", impl="gpi")
            clock.start(start_high=False)
            wall, cpu = time.perf_counter(), time.process_time()
            await send(picture)
            times[name][0] += time.perf_counter() - wall
            times[name][1] += time.process_time() - cpu
            clock.stop()
            assert np.array_equal(shown.pop(), picture), name
    Path(str(cocotb.plusargs["times"])).write_text(json.dumps(times))
