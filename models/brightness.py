"""The user's brightness, which scales the duty on the pin and not the compensation."""

from models.rounding import divide_rounding
from tcon_spec.settings import Backlight


def pin_duty(duty: int, backlight: Backlight) -> int:
    if backlight.brightness == 0:
        return 0
    return max(backlight.floor, divide_rounding(duty * backlight.brightness, 255))
