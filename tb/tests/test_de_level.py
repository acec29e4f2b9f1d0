"""`video.de_active = low` at the pins of the two tops that have no LVDS."""

from typing import Any

from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from numpy.random import Generator

from cocotbext.tcon import Timing, VideoMonitor
from tb.catalog import block_test
from tb.domains import PERIOD_PS, drive
from tb.sequences.wirings import OTHER_LEVELS
from tcon_spec.design import Design


async def _watched(dut: Any, design: Design) -> VideoMonitor:
    """Reset the top, and wait until it can take a frame."""
    drive(dut, rst_n=0, presetn=0, psel=0, penable=0)
    for clock in (dut.clk, dut.pclk):
        Clock(clock, PERIOD_PS, "ps", impl="gpi").start()
    await ClockCycles(dut.clk, 8)
    drive(dut, rst_n=1, presetn=1)
    await ClockCycles(dut.clk, design.raster.frame_clocks)
    return VideoMonitor(dut.clk, dut.out_de, dut.out_pixels, Timing.of(design.raster.timing))


def _greys(design: Design, rng: Generator) -> list[list[int]]:
    """One for each clock of each line."""
    return rng.integers(256, size=(design.raster.height, design.raster.active)).tolist()


def _beat(grey: int, design: Design) -> int:
    return int.from_bytes(bytes([grey] * 3 * design.links))


@block_test("tcon_core", designs=OTHER_LEVELS, simulators=["icarus"])
async def test_in_de_is_active_low_and_out_de_is_not(
    dut: Any, design: Design, rng: Generator
) -> None:
    drive(dut, in_de=1, in_hs=0, in_vs=0, in_pixels=0, in_locked=1, in_hold=0)
    monitor, greys = await _watched(dut, design), _greys(design, rng)
    for line in greys:
        for grey in line:
            drive(dut, in_de=0, in_pixels=_beat(grey, design))
            await dut.clk.rising_edge
        drive(dut, in_de=1)
        await ClockCycles(dut.clk, design.raster.h_total - len(line))
    await ClockCycles(dut.clk, design.raster.h_total)
    assert len(monitor) == 1 and monitor[0][:, :: design.links, 0].tolist() == greys


@block_test("tcon_axis", designs=OTHER_LEVELS, simulators=["icarus"])
async def test_a_stream_is_unaffected(dut: Any, design: Design, rng: Generator) -> None:
    drive(dut, s_axis_tvalid=0, m_axis_tready=1)
    monitor, greys = await _watched(dut, design), _greys(design, rng)
    for y, line in enumerate(greys):
        for x, grey in enumerate(line):
            drive(dut, s_axis_tvalid=1, s_axis_tdata=_beat(grey, design))
            drive(dut, s_axis_tuser=int(x == y == 0), s_axis_tlast=int(x == len(line) - 1))
            await dut.clk.rising_edge
            while not dut.s_axis_tready.value:
                await dut.clk.rising_edge
    drive(dut, s_axis_tvalid=0)
    await ClockCycles(dut.clk, design.raster.frame_clocks)
    assert len(monitor) == 1 and monitor[0][:, :: design.links, 0].tolist() == greys
