"""Frame rate control, from KR20030092562A."""

from itertools import product
from typing import Any

import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles

from models.color import color_codes
from models.pixels import GREYS, Integers, Pixels
from scoreboards.chip.panel_drive import PanelDrive
from tb.bench import Bench
from tb.catalog import block_test, design_test
from tb.domains import PERIOD_PS, drive
from tb.needs import (
    A_COLOR_METHOD,
    EVERY_GREY,
)
from tb.pictures import tiled
from tb.sequences.algorithms import UNDIMMED, Rng, shown, size_of
from tb.sequences.any_build import (
    fitted,
)
from tb.sequences.panel import even_out_polarity
from tcon_spec.design import Design

MODULES = ["tcon_frc", "tcon_frc_phase"]
# Between them the channels have every value of the two low bits at every place in the range.
CURVE = np.minimum(1020, 4 * GREYS[:, None] + (GREYS[:, None] // 4 + (0, 1, 2)) % 4)


def _blocks(bench: Bench) -> Pixels:
    width, height = size_of(bench)
    return tiled((width // 2, height // 2), GREYS).repeat(2, axis=0).repeat(2, axis=1)


async def _dithered(
    bench: Bench, frames: int, mode: str, bits: int = 8
) -> tuple[Integers, Integers]:
    """The output frames and their 10-bit codes, for a picture of flat 2x2 blocks."""
    curve = tuple(map(tuple, CURVE.tolist()))
    color = {"method": "table", "curve": curve, "frc": mode}
    await bench.apply(fitted(bench, backlight=UNDIMMED, color=color, panel={"bits": bits}))
    picture = _blocks(bench)
    outputs = [frame.pixels for frame in await shown(bench, [picture] * frames)]
    codes = color_codes(bench.design.settings.color)  # CURVE, if the build has the table
    return np.array(outputs, np.int64), codes[picture, (0, 1, 2)]


def _block_sums(frame: Integers) -> Integers:
    return frame[::2, ::2] + frame[::2, 1::2] + frame[1::2, ::2] + frame[1::2, 1::2]


@design_test(modules=MODULES, needs=[A_COLOR_METHOD, EVERY_GREY])
async def test_each_block_and_each_four_frames_sum_to_the_code(bench: Bench, rng: Rng) -> None:
    frames, codes = await _dithered(bench, 8, "temporal")
    assert all(np.array_equal(_block_sums(frame), codes[::2, ::2]) for frame in frames)
    assert (frames[:4].sum(axis=0) == codes).all() and (frames[4:].sum(axis=0) == codes).all()


@design_test(modules=[*MODULES, "tcon_panel_timing"], needs=[A_COLOR_METHOD, EVERY_GREY])
async def test_eight_frames_leave_no_dc_on_any_pixel(bench: Bench, rng: Rng) -> None:
    (panel,) = (
        scoreboard for scoreboard in bench.checker.scoreboards if isinstance(scoreboard, PanelDrive)
    )
    for inversion in ("dot", "column", "line", "frame"):
        await bench.apply(panel={"inversion": inversion})
        await _dithered(bench, 1, "temporal")
        await even_out_polarity(bench, _blocks(bench))
        await bench.flush()
        await bench.send(*[_blocks(bench)] * (-len(bench.frames) % 4))  # to a cycle's start
        await bench.flush()
        panel.reset()
        await shown(bench, [_blocks(bench)] * 4)
        assert panel.dc.any()
        await shown(bench, [_blocks(bench)] * 4)
        assert not panel.dc.any(), inversion


@design_test(modules=MODULES, needs=[A_COLOR_METHOD, EVERY_GREY])
async def test_flat_areas_do_not_crawl_when_spatial_or_off(bench: Bench, rng: Rng) -> None:
    frames, codes = await _dithered(bench, 5, "spatial")
    assert (frames == frames[0]).all() and np.array_equal(_block_sums(frames[0]), codes[::2, ::2])
    frames, codes = await _dithered(bench, 5, "off")
    assert (frames == (codes + 2) // 4).all()


@design_test(modules=MODULES, needs=["frc", EVERY_GREY])
async def test_six_bits_average_to_the_code_and_white_does_not_wrap(bench: Bench, rng: Rng) -> None:
    for mode, count, tolerance in ("temporal", 8, 0.5), ("spatial", 1, 0.5), ("off", 1, 2.5):
        frames, codes = await _dithered(bench, count, mode, bits=6)
        assert not (frames & 3).any()
        wanted = np.minimum(252, codes[::2, ::2] / 4)
        assert max(abs(_block_sums(frame) / 4 - wanted).max() for frame in frames) <= tolerance


@block_test("tcon_frc", simulators=["icarus"])
async def test_codes_past_1020_stay_white(dut: Any, design: Design, rng: Rng) -> None:
    """Our tools never write them, but a host may."""
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    for six_bit, code, bias in product((0, 1), range(1020, 1024), range(4)):
        drive(dut, six_bit=six_bit, code=code, bias=bias)
        await ClockCycles(dut.clk, 3)
        assert dut.result.value == (252 if six_bit else 255)
