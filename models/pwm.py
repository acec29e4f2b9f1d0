"""The backlight's PWM."""

from tcon_spec.design import FULL_PWM_LEVEL, Design
from tcon_spec.timing import ceil_div


def high_clocks(level: int, period: int) -> int:
    """How many clocks at the start of a period are high."""
    return ceil_div(level * period, FULL_PWM_LEVEL)


def change_time(design: Design) -> float:
    """When the first period with a frame's level starts, in frame times after the frame.

    For free-running PWM it is the mean, and with no delay that half period is left out.
    """
    delay, period, frame = design.light_delay, design.pwm_period, design.raster.frame_clocks
    if design.settings.backlight.pwm == "free":
        return delay and (delay + period / 2) / frame
    start = period * ceil_div(delay, period)
    return start / frame if start + period <= frame else 1.0
