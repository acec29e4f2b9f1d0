"""A test that skips one check more often than it performs it."""

from pathlib import Path

from scoreboards.chip.scoreboard_set import PinRules
from tb.bench.counts import write_counts
from tb.catalog import block_test


@block_test("tcon_pwm", simulators=["icarus"])
async def test_mostly_skips(dut, design, rng):
    board = PinRules()
    for frame in range(3):
        board.performs("pixels", lost_lock=frame)
        board.performs("irq", apb_reset=not frame)
    write_counts(Path(), [board], board.compared, {"total": 3, "not_fully_checked": 2})
