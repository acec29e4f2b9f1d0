"""The times of the power sequence, in cycles of `ref_clk`."""

import math
from typing import NamedTuple

from tcon_spec.settings import Power

DRAIN_MS = 0.1  # from the signals going low to the supply going off
WATCH_MS = 0.25  # `clk` counts as stopped after this long with no activity
_HURRIED_STEP_MS = 0.1

# For `power_test.key`.
HURRY_KEY = 0xA5
FORCE_KEY = 0x5A


class PowerDelays(NamedTuple):
    prepare: int
    enable: int
    disable: int
    drain: int
    unprepare: int


def power_delays(power: Power) -> PowerDelays:
    times = power.prepare_ms, power.enable_ms, power.disable_ms, DRAIN_MS, power.unprepare_ms
    return PowerDelays(*(math.ceil(round(ms * power.ref_clk_hz / 1000, 6)) for ms in times))


def watch_cycles(power: Power) -> int:
    return math.floor(WATCH_MS * power.ref_clk_hz / 1000)


def hurried_step(power: Power) -> int:
    """The timer's increment per cycle under HURRY_KEY: a power of two, 0.1 ms at most."""
    return 1 << int(_HURRIED_STEP_MS * power.ref_clk_hz / 1000).bit_length() - 1
