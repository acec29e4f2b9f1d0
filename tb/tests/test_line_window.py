"""The sharpening block's line buffers alone."""

from typing import Any

from numpy.random import Generator

from tb.catalog import block_test
from tb.domains import drive, started
from tcon_spec.design import Design

_ACTIVE, _H_TOTAL, _LINES = 3, 8, 3


@block_test("tcon_line_window", simulators=["icarus"])
async def test_a_new_height_after_a_frame_lets_out_no_more_of_it(
    dut: Any, design: Design, rng: Generator
) -> None:
    """A complete frame leaves in full. A cut one loses its last line, which has no line below."""
    clock = await started(dut, regs_size_active=_ACTIVE, regs_total_last_clock=_H_TOTAL - 1)
    wrap_clocks = 1 << len(dut.regs_size_active)
    for sent, next_height, leaving in ((_LINES, _LINES + 1, _LINES), (2, 2, 1)):
        drive(dut, regs_size_lines=_LINES)
        clocks_out = 0
        for now in range((_LINES + 3) * _H_TOTAL + wrap_clocks):
            line, column = divmod(now, _H_TOTAL)
            drive(dut, source_de=line < sent and column < _ACTIVE, source_first=now == 0)
            if line == _LINES + 2:
                drive(dut, regs_size_lines=next_height)
            await clock.tick()
            clocks_out += int(dut.middle_de.value)
        assert clocks_out == leaving * _ACTIVE
