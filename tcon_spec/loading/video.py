"""`video.timing` with its changes laid on, and the settings of the link that came with it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tcon_spec.drive import LEAD_CLOCKS
from tcon_spec.errors import InputError
from tcon_spec.names import choose_name, find_name
from tcon_spec.readers.timings import Mode, link_from_table, timing_from_table
from tcon_spec.settings import Video
from tcon_spec.timing import Raster, Timing

_MAPPINGS = Video.__dataclass_fields__["mapping"].metadata["choices"]
_LINKS = Video.__dataclass_fields__["links"].metadata["choices"]


def settings_of_mode(
    mode: Mode,
    changes: Mapping[str, Any],
    own: Mapping[str, Any],
    base: Video,
    notes: list[str],
) -> dict[str, Any]:
    """Settings of [video]. `own` are those that the user gave, which a file does not overrule."""
    table, said = mode.table | dict(changes), list(mode.notes)
    if mode.origin:
        said += _give_syncs_a_width(table, changes)
    where = f"{mode.origin}: " if mode.origin else ""
    try:
        timing = timing_from_table(table)
        link = _under(own, mode.link | link_from_table(table), base, said)
    except InputError as error:
        raise InputError(where + str(error).removeprefix("video.timing: ")) from None
    if mode.origin and not any(name.startswith("h") for name in changes):
        links = (link | dict(own)).get("links", base.links)
        timing = _with_room_after_sync(timing, links, said)
    if mode.describes_link and "mapping" not in mode.link and "mapping" not in own:
        said.append(f"it names no LVDS mapping, so video.mapping stays {base.mapping}")
    notes += [f"{where or 'video.timing: '}{note}" for note in said]
    return {**link, "timing": timing}


def _give_syncs_a_width(table: dict[str, Any], changes: Mapping[str, Any]) -> list[str]:
    """A panel that goes by DE alone may be given no sync, and a timing needs one."""
    notes = []
    for axis in "hv":
        sync = f"{axis}sync-len"
        for porch in (f"{axis}back-porch", f"{axis}front-porch"):
            has_room = isinstance(table.get(porch), int) and table[porch] > 0
            if table.get(sync) == 0 and has_room and not changes.keys() & {sync, porch}:
                table[sync], table[porch] = 1, table[porch] - 1
                notes.append(f"{sync} is 0, so it takes 1 from {porch}")
    return notes


def _with_room_after_sync(timing: Timing, links: int, notes: list[str]) -> Timing:
    """A file may put HS in a line's very last clocks, where the drive has begun the next line."""
    if links not in _LINKS:  # refused later, by name
        return timing
    raster = Raster(timing, links)
    late = timing.width + timing.h_front - links * (raster.h_total - LEAD_CLOCKS - 1)
    if not 0 < late <= timing.h_front:
        return timing
    notes.append(f"HS comes too near the line's end, so hback-porch takes {late} from hfront-porch")
    return replace(timing, h_front=timing.h_front - late, h_back=timing.h_back + late)


def _under(
    own: Mapping[str, Any], link: dict[str, Any], base: Video, notes: list[str]
) -> dict[str, Any]:
    if "mapping" in link and "mapping" not in own:
        try:
            link["mapping"] = choose_name(link["mapping"], _MAPPINGS, "LVDS mapping")
        except InputError as error:
            raise InputError(f"{error}; --set video.mapping to the one to use") from None
    elif "mapping" in link:
        link["mapping"] = find_name(link["mapping"], _MAPPINGS) or link["mapping"]
    if own.get("links", 2) != 2:
        link.pop("link_order", None)
    for key, value in link.items():
        if key in own and own[key] != value:
            notes.append(f"it gives {_set(key, value)}, but your {_set(key, own[key])} is kept")
    taken = {key: value for key, value in link.items() if key not in own}
    if news := [_set(key, value) for key, value in taken.items() if value != getattr(base, key)]:
        notes.append(f"took {' '.join(news)}")
    return taken


def _set(key: str, value: Any) -> str:
    text = ",".join(map(str, value)) if isinstance(value, tuple) else str(value).lower()
    return f"video.{key}={text or '[]'}"
