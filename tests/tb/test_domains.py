from pathlib import Path

PINS = Path(__file__).parents[1] / "cocotbext" / "pins.v"
ON_CLOCKS = """
import gc

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import First, Timer

from tb.domains import Domain


@cocotb.test()
async def a_clock_replaced_at_once_stops(dut):
    gc.disable()  # a collection would also stop it
    domain = Domain(dut.clk, dut.de, 1000)
    domain.run(6000)
    edges = []
    for _ in range(4):
        await dut.clk.rising_edge
        edges.append(get_sim_time("ps"))
    assert edges == [3000, 9000, 15000, 21000]
    domain.stop()
    timer = Timer(20, "ns")
    assert await First(timer, dut.clk.value_change) is timer
"""


def test_a_domain_has_one_clock_at_a_time(cocotb_project, cocotb_make):
    ran = cocotb_make(cocotb_project(PINS, "on_clocks", ON_CLOCKS, own_packages=()))
    assert "TESTS=1 PASS=1" in ran.out, ran.out
