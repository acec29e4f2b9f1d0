"""The backlight's PWM."""

from tcon_spec.timing import ceil_div


def high_clocks(pin_duty: int, period: int) -> int:
    """How many clocks at the start of a period are high."""
    return ceil_div(pin_duty * period, 255)
