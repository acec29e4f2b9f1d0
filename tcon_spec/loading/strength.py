"""Turn `backlight.strength` into the settings that it stands for. It is never stored itself."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from typing import Any

from tcon_spec.settings import Backlight
from tcon_spec.strength import QUALITY_DELAY_QUARTERS, picked_by_strength

STRENGTH_KEY = "backlight.strength"
_ALWAYS_STORED = {"version", "video", "build", "boot", "panel", "drive", "backlight", "gamma"}


@dataclass(frozen=True)
class _Shorthand:
    strength: int


(STRENGTH_FIELD,) = fields(_Shorthand)


def is_stored(document: Mapping[str, Any]) -> bool:
    """Whether a run or a build wrote it, so that it holds every value, chosen or not."""
    return document.keys() >= _ALWAYS_STORED


def with_strength_spelt_out(
    given: Mapping[str, Any],
    base: Backlight,
    has_zones: bool,
    stored: Collection[str],
    notes: list[str],
) -> dict[str, Any]:
    """The `given` keys of the backlight win over its strength, apart from those merely `stored`."""
    values = dict(given)
    if (level := values.pop("strength", None)) is None:
        return values
    policy = values.get("policy", base.policy)
    compensation = values.get("compensation", base.compensation)
    picked = picked_by_strength(level, policy, compensation, has_zones)
    if level and policy == "off" and not has_zones:
        values.setdefault("delay_quarters", QUALITY_DELAY_QUARTERS)
    for key, value in picked.items():
        if key not in values or f"backlight.{key}" in stored:
            values[key] = value
        elif values[key] != value:
            notes.append(f"backlight.{key} is set, so {STRENGTH_KEY} does not make it {value}")
    if level and policy in ("threshold", "regions"):
        notes.append(f"under the {policy} policy, {STRENGTH_KEY} changes only the dwell")
    return values
