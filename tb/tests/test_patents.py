"""Puts the ordinary cocotb tests of tb/patents into the regression."""

from pathlib import Path
from typing import Any

from numpy.random import Generator

from tb.bench.counts import write_counts
from tb.catalog import block_test
from tb.patents import board
from tb.patents import test_color_correction as color
from tb.patents import test_data_dimming as data
from tb.patents import test_gamma_dimming as gamma
from tb.patents import test_oled_care as oled
from tb.patents import test_region_dimming as region
from tcon_spec.design import Design


async def _run(test: Any, dut: Any) -> None:
    await test.func(dut)
    (scoreboard,) = board.reported
    write_counts(Path(), [scoreboard], scoreboard.compared, frames={})


@block_test("tcon_top", designs=gamma.DESIGN, simulators=["icarus"])
async def test_gamma_dimming(dut: Any, design: Design, rng: Generator) -> None:
    await _run(gamma.dims_in_steps_and_moves_the_references, dut)


@block_test("tcon_top", designs=data.DESIGN, simulators=["icarus"])
async def test_data_dimming(dut: Any, design: Design, rng: Generator) -> None:
    await _run(data.dims_and_raises_the_pixels, dut)


@block_test("tcon_top", designs=region.DESIGN, simulators=["icarus"])
async def test_region_dimming(dut: Any, design: Design, rng: Generator) -> None:
    await _run(region.picks_a_level_for_each_region, dut)


@block_test("tcon_top", designs=color.DESIGN, simulators=["icarus"])
async def test_color_correction(dut: Any, design: Design, rng: Generator) -> None:
    await _run(color.corrects_each_channel_and_dithers, dut)


@block_test("tcon_top", designs=oled.DESIGN, simulators=["icarus"])
async def test_oled_care(dut: Any, design: Design, rng: Generator) -> None:
    await _run(oled.narrows_the_range_and_sharpens, dut)
