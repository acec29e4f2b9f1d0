"""Repairs to the sync pulses of a DE-only panel's timing. The totals do not change."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tcon_spec.drive import LEAD_CLOCKS
from tcon_spec.settings import Video
from tcon_spec.timing import Raster, Timing

_LINKS = Video.__dataclass_fields__["links"].metadata["choices"]


def widen_empty_syncs(table: dict[str, Any], changes: Mapping[str, Any]) -> list[str]:
    """A file may give a sync no width, but a timing needs at least 1."""
    notes = []
    for axis in "hv":
        sync = f"{axis}sync-len"
        for porch in (f"{axis}back-porch", f"{axis}front-porch"):
            has_room = isinstance(table.get(porch), int) and table[porch] > 0
            if table.get(sync) == 0 and has_room and not changes.keys() & {sync, porch}:
                table[sync], table[porch] = 1, table[porch] - 1
                notes.append(f"{sync} is 0, so it takes 1 from {porch}")
    return notes


def with_room_after_sync(timing: Timing, links: int, notes: list[str]) -> Timing:
    """A file may put HS in a line's very last clocks, where the drive has begun the next line."""
    if links not in _LINKS:  # refused later, by name
        return timing
    raster = Raster(timing, links)
    late = timing.width + timing.h_front - links * (raster.h_total - LEAD_CLOCKS - 1)
    if not 0 < late <= timing.h_front:
        return timing
    notes.append(f"HS comes too near the line's end, so hback-porch takes {late} from hfront-porch")
    return replace(timing, h_front=timing.h_front - late, h_back=timing.h_back + late)
