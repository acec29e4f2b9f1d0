"""Tests that pass, and that check enough to catch a mutant."""

import json
from pathlib import Path

from cocotb.clock import Clock
from cocotb.triggers import FallingEdge

from tb.catalog import block_test
from tb.domains import quiet

PERIOD = 510


async def clocks_high(dut, design, duty):
    quiet(dut, period=PERIOD, level=255 * duty)
    Clock(dut.clk, 10, "ns").start()
    await FallingEdge(dut.clk)
    dut.rst_n.value = 1
    levels = []
    for _ in range(design.pwm_period + 2 * PERIOD):
        await FallingEdge(dut.clk)
        levels.append(int(dut.out.value))
    return sum(levels[-PERIOD:])


@block_test("tcon_pwm", suite="smoke", seeded=True)
async def test_duty(dut, design, rng):
    duty = int(rng.integers(1, 255))
    assert await clocks_high(dut, design, duty) == 2 * duty
    Path("comparisons.json").write_text(json.dumps({"pwm": duty}))


@block_test("tcon_pwm")
async def test_dark(dut, design, rng):
    assert await clocks_high(dut, design, 0) == 0


@block_test("tcon_pwm", suite="nightly", simulators=["icarus"])
async def test_bright(dut, design, rng):
    assert await clocks_high(dut, design, 255) == PERIOD
