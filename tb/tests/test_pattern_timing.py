"""The timing of the pattern source, also under registers that no design gives."""

from itertools import product
from typing import Any

import numpy as np

from tb.catalog import block_test
from tb.domains import Domain, drive, reset, started
from tcon_spec.design import Design


@block_test("tcon_pattern")
async def test_lines_keep_coming_under_any_width(
    dut: Any, design: Design, rng: np.random.Generator
) -> None:
    """A frame ends only by a gap or by too many lines, and a commit waits for that."""
    domain = Domain(dut.clk, dut.rst_n)
    for pin in (dut.live_de, dut.live_hs, dut.live_vs, dut.live_locked, dut.live_hold):
        pin.value = 0
    dut.live_pixels.value = 0
    dut.regs_size_lines.value, dut.regs_total_last_line.value = 2, 4
    for active, last_clock in ((0, 9), (20, 9), (8, 0), (8, 1)):
        dut.regs_size_active.value, dut.regs_total_last_clock.value = active, last_clock
        dut.regs_source_pattern.value = 0
        await reset([domain])
        await domain.tick()
        dut.regs_source_pattern.value = 1
        for level in (1, 0) * 4:
            await domain.until(dut.chosen_de, level, within=60)


@block_test("tcon_pattern")
async def test_a_pattern_keeps_the_set_timing_from_its_first_clock(
    dut: Any, design: Design, rng: np.random.Generator
) -> None:
    """It starts as if at a frame's last line, which it leaves blank."""
    domain = Domain(dut.clk, dut.rst_n)
    drive(dut, regs_source_pattern=0, live_hs=0, live_vs=0, live_pixels=0)
    await reset([domain])
    for active, clocks, lines, total_lines in ((3, 8, 2, 4), (6, 11, 1, 4), (1, 5, 3, 5)):
        drive(dut, regs_size_active=active, regs_total_last_clock=clocks - 1)
        drive(dut, regs_size_lines=lines, regs_total_last_line=total_lines - 1)
        drive(dut, regs_source_pattern=0)
        for levels in product((0, 1), repeat=3):
            drive(dut, **dict(zip(("live_de", "live_locked", "live_hold"), levels, strict=True)))
            await domain.tick()
            assert (dut.chosen_de.value, dut.chosen_locked.value, dut.chosen_hold.value) == levels
        drive(dut, regs_source_pattern=1, live_locked=0)
        for now in range((3 * total_lines - lines) * clocks):
            await domain.tick()
            line, column = divmod(now, clocks)
            is_active = line > 0 and (line + lines - 1) % total_lines < lines and column < active
            assert dut.chosen_de.value == is_active, f"line {line}, clock {column}"
            assert dut.chosen_locked.value and not dut.chosen_hold.value


@block_test("tcon_pattern", simulators=["icarus"])
async def test_a_pattern_that_is_on_from_reset_starts_after_a_blank_frame_and_a_line(
    dut: Any, design: Design, rng: np.random.Generator
) -> None:
    clocks, total_lines = 8, 5
    sizes = {"regs_size_active": 3, "regs_size_lines": 2, "regs_total_last_clock": clocks - 1}
    domain = await started(
        dut, regs_source_pattern=1, regs_total_last_line=total_lines - 1, **sizes
    )
    assert await domain.until(dut.chosen_de) == (total_lines + 1) * clocks + 2
