"""Phrases that the terminal and the pages share."""

import json
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from models.seen.viewer import LIMIT_MARGIN
from scoreboards.base import Compared
from tcon_spec.loading import settings_to_dict
from tcon_spec.loading.stored import FROM_FILES
from tcon_spec.profiles import PROFILES
from tcon_spec.settings import Settings
from tcon_spec.timing import NAMED_TIMINGS, Timing


def counted(number: int, thing: str) -> str:
    plural = "es" if thing.endswith("ch") else "s"
    return f"{number:,} {thing}{'' if number == 1 else plural}"


def skipped_text(skipped: Mapping[str, int]) -> str:
    """The total, and the commonest reasons. The report has them all."""
    commonest = Counter(skipped).most_common(3)
    names = ", ".join(f"{name} {count:,}" for name, count in commonest)
    return f"{counted(sum(skipped.values()), 'check')} ({names}{', ...' * (len(skipped) > 3)})"


def compared_text(compared: Compared, extra_frames: int) -> str:
    amounts = (
        counted(compared.pixels, "pixel"),
        counted(compared.pwm_periods, "PWM period"),
        counted(compared.bus_bytes, "bus byte"),
    )
    extra = f", including {counted(extra_frames, 'frame')} outside the clip" if extra_frames else ""
    return ", ".join(amounts) + extra


def decibels(psnr: float | None) -> str:
    return "exact" if psnr in (None, math.inf) else f"{psnr:.1f} dB"


def miss_rule(settings: Settings) -> str:
    most = settings.backlight.clip_limit + LIMIT_MARGIN
    return f"under {settings.backlight.psnr:g} dB" + f", or over {most} grey levels lost" * (
        most < 255
    )


def inputs_text(inputs: Sequence[str]) -> str:
    if len(inputs) > 3:
        return f"{inputs[0]} and {len(inputs) - 1:,} more"
    return ", ".join(inputs)


def settings_text(settings: Settings) -> dict[str, str]:
    """Each `section.key`, with its value in short."""
    stored = settings_to_dict(settings)
    del stored["version"]
    text = {
        f"{section}.{key}": _value_text(key, value)
        for section, table in stored.items()
        for key, value in table.items()
    }
    if settings.video.timing:
        text["video.timing"] = _timing_text(settings.video.timing)
    return text


def described(settings: Settings) -> str:
    """The nearest profile, and how these settings differ from it apart from the timing."""
    if settings.backlight.policy != "quality":  # then the limit has no effect, whatever it is
        settings = settings.changed(backlight={"clip_limit": Settings().backlight.clip_limit})
    if settings.leds.chains == 1:  # what `auto` usually settles on
        settings = settings.changed(leds={"chains": None})
    own = settings_text(settings.changed(video={"timing": None})).items()
    changes = {}
    for name, profile in PROFILES.items():
        usual = settings_text(profile)
        changes[name] = [f"{key}={value}" for key, value in own if value != usual[key]]
    nearest = min(changes, key=lambda name: len(changes[name]))
    return f"{nearest} with {', '.join(changes[nearest])}" if changes[nearest] else nearest


def _value_text(key: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if key == "channels" and value:
        return f"({len(value)} LEDs)"
    return f"({len(value)} points)" if key.endswith(FROM_FILES) else json.dumps(value)


def _timing_text(timing: Timing) -> str:
    for name, named in NAMED_TIMINGS.items():
        if named == timing:
            return name
    return (
        f"{timing.pixel_hz / 1e6:g} MHz, "
        f"{timing.width}/{timing.h_front}/{timing.h_sync}/{timing.h_back}, "
        f"{timing.height}/{timing.v_front}/{timing.v_sync}/{timing.v_back}"
    )
