"""The blocks that gather the tiles' statistics, alone."""

import math
from typing import Any

import numpy as np
from cocotb.triggers import ReadOnly

from tb.domains import Domain, drive, started
from tb.sequences.algorithms import Rng
from tb.sequences.counter_limits import greatest
from tb.sequences.zone_blocks import zone_block_test
from tcon_spec.design import Design
from tcon_spec.zones.tiling import sides_of


async def _runs_of_line(dut: Any, clock: Domain, clocks: int) -> list[tuple[int, ...]]:
    """Each run's length, column and index, and whether it opens its tile."""
    runs, length = [], 0
    for now in range(clocks + 4):
        drive(dut, coming=now < clocks)
        await ReadOnly()
        length = 1 if dut.run_begins.value else length + 1
        if dut.run_ends.value:
            pins = dut.run_column, dut.run_index, dut.run_opens
            runs.append((length, *(int(pin.value) for pin in pins)))
        await clock.tick()
    return runs


@zone_block_test("zone_tile_walk")
async def test_lines_are_cut_into_tiles_of_any_size(dut: Any, design: Design, rng: Rng) -> None:
    """The last column and the last row take what is left over."""
    clock, zones = await started(dut), design.settings.zones
    most_across, most_down = (leds * zones.tiles_each_way for leds in (zones.columns, zones.rows))
    wide, tall = (greatest(dut[f"regs_zone_tile_{name}"]) // 2 + 1 for name in ("clocks", "lines"))
    cases = [(1, 1, most_across + 3, 2), (1, 1, 1, most_down + 3), (3, 2, 10, 5), (2, 3, 4, 7)]
    cases += [(wide + 1, 1, wide + 4, 1), (wide + 2, 1, 5, 1), (1, tall + 1, 1, tall + 2)]
    cases += [(2 * wide, 2 * tall, 3, 3)]  # registers of 0
    solved = 0, 0
    for tile_clocks, tile_lines, clocks, lines in cases:
        drive(dut, regs_zone_tile_clocks=tile_clocks % (2 * wide))
        drive(dut, regs_zone_tile_lines=tile_lines % (2 * tall))
        await clock.pulse(dut.steps_finish)
        await clock.tick(2)
        starts = np.arange(0, clocks, tile_clocks)[:most_across]
        lengths = np.diff(starts, append=clocks).tolist()
        for line in range(lines):
            row = min(line // tile_lines, most_down - 1)
            opens = line == row * tile_lines
            wanted = [(size, n, row * len(starts) + n, opens) for n, size in enumerate(lengths)]
            assert await _runs_of_line(dut, clock, clocks) == wanted, (tile_clocks, line)
        assert (dut.tiles_across.value, dut.tiles_down.value) == solved
        await clock.pulse(dut.steps_decide)
        solved = len(starts), row + 1
        assert (dut.tiles_across.value, dut.tiles_down.value) == solved
    drive(dut, regs_zone_tile_clocks=1, regs_zone_tile_lines=1)
    await clock.pulse(dut.steps_finish)
    for _ in range(most_down):
        drive(dut, coming=1)
        await clock.tick(most_across)
        drive(dut, coming=0)
        await clock.tick(4)
    assert dut.run_index.value == (most_down - 1) * most_across


def _weighted_count(greys: list[int]) -> int:
    total = sum(8 + grey % 8 << grey // 8 for grey in greys)
    exponent = total.bit_length() - 1
    logarithm = 16 * exponent + math.ceil(16 * math.log2(((total << 5 >> exponent) + 1) / 32))
    return logarithm - 48 - 2 * max(greys)


@zone_block_test("zone_tiles")
async def test_a_tile_keeps_its_peak_and_its_weighted_count(
    dut: Any, design: Design, rng: Rng
) -> None:
    """The last cases are the largest white tile, in its own shape and as one line."""
    clock, zones, links = await started(dut), design.settings.zones, design.links
    clocks = sides_of(zones, design.raster)[0].tile // links
    lines = -(-(greatest(dut.regs_zone_tile_lines) + 1) // (zones.rows * zones.tiles_each_way))
    cases = [(2, 2, 3, low, low + span) for low, span in ((0, 256), (0, 9), (100, 60), (127, 2))]
    cases += [(3, 3, 3, 200, 202), (clocks, lines, 1, 255, 256)]
    cases += [(min(clocks * lines, greatest(dut.regs_zone_tile_clocks)), 1, 1, 255, 256)]
    for tile_clocks, tile_lines, tiles, lowest, highest in cases:
        drive(dut, regs_zone_tile_clocks=tile_clocks, regs_zone_tile_lines=tile_lines)
        await clock.pulse(dut.steps_finish)
        shape = tiles, tile_lines, tiles, tile_clocks, 3 * links
        greys = np.where(rng.random(shape) < 0.15, rng.integers(lowest, highest, shape), lowest)
        for line in greys.astype(np.uint8).reshape(tiles * tile_lines, -1, 3 * links):
            for pixels in line:
                drive(dut, source_de=1, source_pixels=int.from_bytes(pixels.tobytes()))
                await clock.tick()
            drive(dut, source_de=0, source_pixels=greatest(dut.source_pixels))
            await clock.tick(4)
        await clock.tick(24)
        await clock.pulse(dut.steps_decide)
        await clock.pulse(dut.steps_finish)
        drive(dut, source_pixels=0)
        await clock.pulse(dut.source_de)  # the next frame begins, in the other bank
        await clock.tick(24)
        assert (dut.tiles_across.value, dut.tiles_down.value) == (tiles, tiles)
        for index, tile in enumerate(greys.swapaxes(1, 2).reshape(tiles * tiles, -1).tolist()):
            drive(dut, tiles_index=index)
            await clock.tick(5)
            found = dut.tiles_peak.value, dut.tiles_weighted_count.value
            assert found == (max(tile), _weighted_count(tile)), (tile_clocks, index)
