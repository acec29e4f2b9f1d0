"""The one place that knows earlier formats of stored data.

Settings: format 2 added the keys of `AS_IN_FORMAT_1`. Format 1 gained `color.offset_above` without
a change of number. Format 3 added the light's delay, the shortest pulse and the zones' fast path.
A result.json holds settings, and its newer keys have defaults.

EEPROM images need no migration. A register's address and bits never move, and a new field lies
either in a new register, which an older image leaves at the build's reset value, or in unused
bits, where 0 selects the earlier behaviour.
"""

from collections.abc import Mapping
from typing import Any

from tcon_spec.errors import InputError

SETTINGS_VERSION = 3

# The settings that format 2 added, each at the value that gives the behaviour of format 1.
AS_IN_FORMAT_1: dict[str, dict[str, Any]] = {
    "backlight": {"clip_limit": 255, "dwell_frames": 0},
    "gamma": {"spi_reference": "external"},
    "video": {"fail_safe": False},
    "panel": {"dc_balance": False},
}
_FIRST_COLOR_KEYS = {
    "method",
    "curve",
    "intervals",
    "frc",
    "boundary",
    "offset",
    "order_below",
    "order_above",
}


def implied_settings(document: Mapping[str, Any]) -> dict[str, Any]:
    """The `section.key` values that keep the meaning of a document in an earlier format.

    A document with no version is in the current format.
    """
    version = document.get("version", SETTINGS_VERSION)
    if str(version) == str(SETTINGS_VERSION):
        return {}
    if str(version) not in ("1", "2"):
        raise InputError(
            f"these settings have version {version!r}, and this tcon reads 1 to "
            f"{SETTINGS_VERSION}; upgrade myhdl-tcon"
        )
    implied: dict[str, Any] = {"backlight.delay_quarters": 0, "backlight.min_pulse_ns": 0}
    if isinstance(zones := document.get("zones"), Mapping) and zones.get("enabled"):
        implied["zones.rise_threshold"] = 255  # no fast path
    if str(version) == "2":
        return implied
    implied |= {
        f"{section}.{key}": value
        for section, values in AS_IN_FORMAT_1.items()
        for key, value in values.items()
    }
    # Stored settings list every key, so these were written when the formula had one offset.
    if isinstance(color := document.get("color"), Mapping) and color.keys() == _FIRST_COLOR_KEYS:
        implied["color.offset_above"] = "auto"
    return implied
