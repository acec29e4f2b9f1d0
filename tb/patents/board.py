"""Helpers shared by the patents' tests: loading settings, resetting the DUT and reporting."""

from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import ClockCycles

from scoreboards.patent import PatentScoreboard
from tcon_spec.design import Design, design_for
from tcon_spec.loading import load_settings

# After reset the core copies its tables from ROM, one word per clock, and fills the gamma buffer.
_BOOT_CLOCKS = 320
_GAMMA_TABLE_CLOCKS = 2048

reported: list[PatentScoreboard] = []  # for the regression's report


def design_beside(test_file: str) -> Design:
    """Load NAME.toml for test_NAME.py. The Verilog is generated from the same file."""
    test = Path(test_file)
    return design_for(
        load_settings(config=test.with_name(f"{test.stem.removeprefix('test_')}.toml"))
    )


async def reset(dut: Any, design: Design) -> None:
    """Reset the core, and wait for it to boot. It needs no CPU, so APB stays in reset."""
    for pin in (dut.rst_n, dut.presetn, dut.pclk, dut.psel, dut.penable):
        pin.value = 0
    await ClockCycles(dut.clk, 4)
    dut.rst_n.value = 1
    await ClockCycles(dut.clk, _BOOT_CLOCKS)
    if design.gamma_store_clocks:
        await ClockCycles(dut.clk, _GAMMA_TABLE_CLOCKS + design.gamma_store_clocks)


def report(scoreboard: PatentScoreboard) -> None:
    cocotb.log.info("%s: %s", scoreboard.name, scoreboard.compared)
    reported.append(scoreboard)
