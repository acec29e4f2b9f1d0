"""The fail-safe alone, on frames so short that a test can wait for hundreds."""

from typing import Any

from tb.domains import Domain, started

_LINE_CLOCKS, _LINES = 6, 4
FRAME_CLOCKS = _LINE_CLOCKS * _LINES


async def started_fail_safe(dut: Any, lost_after: int) -> Domain:
    return await started(
        dut,
        regs_size_active=2,
        regs_size_lines=1,
        regs_total_last_clock=_LINE_CLOCKS - 1,
        regs_total_last_line=_LINES - 1,
        regs_fail_safe_enable=1,
        regs_fail_safe_lost_after=lost_after,
    )
