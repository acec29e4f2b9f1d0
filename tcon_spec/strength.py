"""`backlight.strength`: presets for the settings that trade picture quality for power."""

from dataclasses import dataclass
from typing import Any

from tcon_spec.errors import InputError


@dataclass(frozen=True)
class Strength:
    name: str
    values: dict[str, Any]  # of the section `backlight`


STRENGTHS = (
    Strength("off", {"policy": "off"}),
    Strength("gentle", {"psnr": 45.0, "clip_limit": 16, "dwell_frames": 120}),
    Strength("default", {"psnr": 40.0, "clip_limit": 32, "dwell_frames": 60}),
    Strength("strong", {"psnr": 35.0, "clip_limit": 48, "dwell_frames": 50}),
    Strength("battery saver", {"psnr": 30.0, "clip_limit": 80, "dwell_frames": 40}),
)


def picked_by_strength(level: int, policy: str, compensation: str) -> dict[str, Any]:
    """The backlight's settings at this level. With no policy yet, it selects `quality`."""
    if not 0 <= level < len(STRENGTHS):
        raise InputError(f"backlight.strength: {level} is outside 0 to {len(STRENGTHS) - 1}")
    picked = dict(STRENGTHS[level].values)
    if level and policy == "off":
        picked["policy"] = "quality"
        picked["compensation"] = "channel" if compensation == "none" else compensation
    return picked
