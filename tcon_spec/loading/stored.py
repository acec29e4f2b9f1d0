"""Settings as self-contained plain data, the form that result.json and settings.json hold."""

from dataclasses import fields
from typing import Any

from tcon_spec.migrations import SETTINGS_VERSION
from tcon_spec.readers.timings import timing_to_table
from tcon_spec.settings import Settings
from tcon_spec.timing import Timing

FROM_FILES = "curve", "profile"  # suffixes of the settings that are read from a file of points


def settings_to_dict(settings: Settings) -> dict[str, Any]:
    """Every setting, ready for JSON. Curves are inline, and the timing has devicetree's names."""
    stored: dict[str, Any] = {"version": SETTINGS_VERSION}
    for part in fields(settings):
        section = getattr(settings, part.name)
        stored[part.name] = {
            key.name: _plain(getattr(section, key.name), key.name) for key in fields(section)
        }
    return stored


def _plain(value: Any, key: str) -> Any:
    if value is None:
        return "none" if key.endswith(FROM_FILES) else "auto"
    if isinstance(value, Timing):
        return timing_to_table(value)
    if isinstance(value, tuple):
        return [_plain(item, key) for item in value]
    return value
