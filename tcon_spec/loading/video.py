"""Layer a timing file's settings under the user's own."""

from collections.abc import Mapping
from typing import Any

from tcon_spec.errors import InputError
from tcon_spec.names import choose_name, find_name
from tcon_spec.readers.timings import Mode, link_from_table, timing_from_table
from tcon_spec.readers.timings.syncs import widen_empty_syncs, with_room_after_sync
from tcon_spec.settings import Settings, Video

_MAPPINGS = Video.__dataclass_fields__["mapping"].metadata["choices"]


def add_mode(
    mode: Mode,
    changes: Mapping[str, Any],
    sections: dict[str, dict[str, Any]],
    base: Settings,
    notes: list[str],
) -> None:
    """Add the timing with its `changes`, and the mode's other settings, to the user's sections."""
    video = sections.setdefault("video", {})
    table, own_notes = mode.table | dict(changes), list(mode.notes)
    if mode.origin:
        own_notes += widen_empty_syncs(table, changes)
    where = f"{mode.origin}: " if mode.origin else ""
    try:
        timing = timing_from_table(table)
        link = _checked_link(mode.link | link_from_table(table), video)
    except InputError as error:
        cause = str(error).removeprefix("video.timing: ")
        raise InputError(where + cause + mode.alternatives) from None
    if mode.describes_link and "mapping" not in link | video:
        own_notes.append(f"it names no LVDS mapping, so video.mapping stays {base.video.mapping}")
    for name, values in (("video", link), ("backlight", mode.backlight)):
        own_notes += _add_defaults(name, values, sections.setdefault(name, {}), base)
    if mode.origin and not any(name.startswith("h") for name in changes):
        timing = with_room_after_sync(timing, video.get("links", base.video.links), own_notes)
    video["timing"] = timing
    notes += [f"{where or 'video.timing: '}{note}" for note in own_notes]


def _checked_link(link: dict[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
    if "mapping" in link and "mapping" not in given:
        try:
            link["mapping"] = choose_name(link["mapping"], _MAPPINGS, "LVDS mapping")
        except InputError as error:
            raise InputError(f"{error}; --set video.mapping to the one to use") from None
    elif "mapping" in link:
        link["mapping"] = find_name(link["mapping"], _MAPPINGS) or link["mapping"]
    if given.get("links", 2) != 2:
        link.pop("link_order", None)
    return link


def _add_defaults(
    section: str, values: Mapping[str, Any], given: dict[str, Any], base: Settings
) -> list[str]:
    """Returns notes on what was taken, and on what the user overrode."""

    def spelt(key: str, value: Any) -> str:
        text = ",".join(map(str, value)) if isinstance(value, tuple) else str(value).lower()
        return f"{section}.{key}={text or '[]'}"

    notes, taken = [], []
    for key, value in values.items():
        if key not in given and value != getattr(getattr(base, section), key):
            taken.append(spelt(key, value))
        if given.setdefault(key, value) != value:
            notes.append(f"it gives {spelt(key, value)}, but your {spelt(key, given[key])} is kept")
    return notes + [f"took {' '.join(taken)}"] * bool(taken)
