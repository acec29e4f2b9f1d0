"""Rejects the settings that are incompatible with zone dimming."""

from tcon_spec.blocks import BLOCKS
from tcon_spec.errors import InputError
from tcon_spec.settings import Settings

HIGHEST_PSNR = 48  # above it, the compensation's rounding could take the whole budget


def check_zone_settings(settings: Settings) -> None:
    backlight, channels, count = settings.backlight, settings.leds.channels, settings.zones.count
    compensations = ("channel", "none") if backlight.policy == "off" else ("channel",)
    for key, is_wrong, cure in (
        ("backlight.policy", backlight.policy not in ("quality", "off"), "use quality or off"),
        ("backlight.compensation", backlight.compensation not in compensations, "use channel"),
        ("backlight.psnr", backlight.psnr > HIGHEST_PSNR, f"use {HIGHEST_PSNR} or less"),
        ("build.all_blocks", settings.build.all_blocks, "use false"),
        *(
            (key, settings.value(key) != off, f"use {off}")
            for block in BLOCKS.values()
            for key, off in block.off.items()
            if not block.with_zones
        ),
        ("leds.channels", len(channels) not in (0, count), f"give one for each of {count} LEDs"),
    ):
        if is_wrong:
            raise InputError(f"{key}: with zones, {cure}")
