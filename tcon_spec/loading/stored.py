"""Settings as plain data, whole in themselves: result.json and settings.json hold this form."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from tcon_spec.errors import InputError
from tcon_spec.readers.timings import timing_to_table
from tcon_spec.revisions import AS_IN_FORMAT_1, REVISION
from tcon_spec.settings import Color, Settings
from tcon_spec.timing import Timing

SETTINGS_VERSION = 2
FROM_FILES = "curve", "profile"  # how the names of the settings end that a file of points gives


def settings_to_dict(settings: Settings) -> dict[str, Any]:
    """Every setting, ready for JSON. Curves are inline, and the timing has devicetree's names."""
    stored: dict[str, Any] = {"version": SETTINGS_VERSION}
    for part in fields(settings):
        section = getattr(settings, part.name)
        stored[part.name] = {
            key.name: _plain(getattr(section, key.name), key.name) for key in fields(section)
        }
    return stored


def revision_of(document: Mapping[str, Any]) -> int:
    """That of the Verilog which was generated with these settings. No version means today's."""
    version = document.get("version", SETTINGS_VERSION)
    if str(version) == str(SETTINGS_VERSION):
        return REVISION
    if str(version) != "1":
        raise InputError(
            f"these settings have version {version!r}, and this tcon reads 1 to "
            f"{SETTINGS_VERSION}; upgrade myhdl-tcon"
        )
    # Stored settings name every key of the release that wrote them.
    color, keys = document.get("color"), {key.name for key in fields(Color)}
    return 1 if isinstance(color, Mapping) and keys - color.keys() == {"offset_above"} else 2


def implied_by_age(document: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that came after this document's format, at the values that keep its meaning."""
    revision = revision_of(document)
    implied: dict[str, Any] = {"color.offset_above": "auto"} if revision < 2 else {}
    for section, values in AS_IN_FORMAT_1.items() if revision < 3 else ():
        implied |= {f"{section}.{key}": value for key, value in values.items()}
    return implied


def _plain(value: Any, key: str) -> Any:
    if value is None:
        return "none" if key.endswith(FROM_FILES) else "auto"
    if isinstance(value, Timing):
        return timing_to_table(value)
    if isinstance(value, tuple):
        return [_plain(item, key) for item in value]
    return value
