"""A cocotb testbench that drives a word and reads a pixel on every clock."""

import time
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import FallingEdge


@cocotb.test()
async def per_clock(dut: Any) -> None:
    words = np.fromfile("words.bin", np.uint64, int(cocotb.plusargs["clocks"])).tolist()
    dut.rst_n.value = 0
    Clock(dut.clk, 100, "ps", impl="gpi").start()
    Clock(dut.pclk, 230, "ps", impl="gpi").start()
    edge, pixels = FallingEdge(dut.clk), []
    for _ in range(40):
        await edge
    dut.rst_n.value = 1

    start = time.perf_counter()
    for word in words:
        dut.lvds_words.value = word
        await edge
        if dut.out_de.value:
            pixels.append(int(dut.out_pixels.value))
    print(f"frames {int(bool(pixels))}\nseconds {time.perf_counter() - start}")
