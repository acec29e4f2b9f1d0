"""The user's brightness, which scales the light on the pins and not the compensation."""

from models.rounding import divide_rounding
from tcon_spec.design import Design, design_for
from tcon_spec.settings import Settings
from tcon_spec.timing import ceil_div


def pin_level(duty: int, settings: Settings) -> int:
    """The PWM's share of a period, from 0 to 255 x 255."""
    brightness = settings.backlight.brightness
    return max(duty * brightness, _least_level(settings)) if brightness else 0


def code_of(level: int) -> int:
    """The level in eight bits. It is 0 only when the light is off."""
    return max(divide_rounding(level, 255), int(level > 0))


def pin_duty(duty: int, settings: Settings) -> int:
    return code_of(pin_level(duty, settings))


def dimming_floor(settings: Settings) -> int:
    """`backlight.floor`, or the lowest duty whose pulse is long enough at this brightness."""
    backlight, least = settings.backlight, _least_level(settings)
    if least > 255 * backlight.brightness:
        return 255
    return max(backlight.floor, least and ceil_div(least, backlight.brightness))


def _least_level(settings: Settings) -> int:
    if not settings.backlight.min_pulse_ns:
        return 0
    return (Design(settings) if settings.video.timing else design_for(settings)).least_pwm_level
