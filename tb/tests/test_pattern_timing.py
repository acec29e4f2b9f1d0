"""The pattern source under registers that no design gives."""

from typing import Any

import numpy as np

from tb.catalog import block_test
from tb.domains import Domain, reset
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
