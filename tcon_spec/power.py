"""The times of the power sequence, in cycles of `ref_clk`."""

import math
from typing import NamedTuple

from tcon_spec.settings import Power

DRAIN_MS = 0.1  # from the signals going low to the supply going off
WATCH_MS = 0.25  # `clk` counts as stopped after this long with no activity
BLACK_FRAMES = 2  # that a power-down scans at least: one in each polarity
SCAN_END_MS = 500  # the longest that it waits for them, after `disable_ms`
_HURRIED_STEP_MS = 0.1


class PowerDelays(NamedTuple):
    prepare: int
    enable: int
    disable: int
    drain: int
    unprepare: int


def power_delays(power: Power) -> PowerDelays:
    times = power.prepare_ms, power.enable_ms, power.disable_ms, DRAIN_MS, power.unprepare_ms
    return PowerDelays(*(math.ceil(round(ms * power.ref_clk_hz / 1000, 6)) for ms in times))


def scan_end_cycles(power: Power) -> int:
    return SCAN_END_MS * power.ref_clk_hz // 1000


def watch_cycles(power: Power) -> int:
    return math.floor(WATCH_MS * power.ref_clk_hz / 1000)


def hurried_step(power: Power) -> int:
    """The timer's increment per cycle when a testbench hurries it: a power of two, up to 0.1 ms."""
    return 1 << int(_HURRIED_STEP_MS * power.ref_clk_hz / 1000).bit_length() - 1
