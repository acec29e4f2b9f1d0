"""A timing as a table of devicetree's properties, to which every format is converted."""

from collections.abc import Mapping, Sequence
from typing import Any

from tcon_spec.errors import InputError
from tcon_spec.names import choose_name
from tcon_spec.readers.values import to_bool, to_int
from tcon_spec.timing import Timing

Table = dict[str, Any]

COUNTS = {
    "clock-frequency": "pixel_hz",
    "hactive": "width",
    "hfront-porch": "h_front",
    "hsync-len": "h_sync",
    "hback-porch": "h_back",
    "vactive": "height",
    "vfront-porch": "v_front",
    "vsync-len": "v_sync",
    "vback-porch": "v_back",
}
_POLARITIES = {"hsync-active": "hsync_high", "vsync-active": "vsync_high"}
CLOCK_EDGES = ("pixelclk-active", "syncclk-active")  # they mean nothing on an LVDS link
UNSUPPORTED_SCANS = ("interlaced", "doublescan", "doubleclk")
PROPERTIES = (*COUNTS, *_POLARITIES, "de-active", *CLOCK_EDGES, *UNSUPPORTED_SCANS)


def property_name(typed: str) -> str:
    return choose_name(typed, PROPERTIES, "panel-timing property")


def timing_to_table(timing: Timing) -> dict[str, int]:
    return {name: int(getattr(timing, key)) for name, key in (COUNTS | _POLARITIES).items()}


def table_of(hertz: int, parts: Sequence[int], hsync_high: bool, vsync_high: bool) -> Table:
    """`parts` are active, front porch, sync and back porch: horizontal, then vertical."""
    return dict(zip(COUNTS | _POLARITIES, [hertz, *parts, hsync_high, vsync_high], strict=True))


def parts_between(edges: Sequence[int]) -> list[int]:
    """From active size, sync start, sync end and total: horizontal, then vertical."""
    return [edge - (edges[at - 1] if at % 4 else 0) for at, edge in enumerate(edges)]


def typed_table(table: Mapping[str, Any]) -> Table:
    """A table that a user wrote, so an unknown name is an error."""
    return {property_name(name): _typical(value) for name, value in table.items()}


def timing_from_table(table: Table) -> Timing:
    if missing := [name for name in COUNTS if name not in table]:
        raise InputError(
            f"the table lacks {', '.join(missing)}; add --set video.timing.{missing[0]}=VALUE"
        )
    for name in UNSUPPORTED_SCANS:
        if _value(table, name, False):
            raise InputError(f"{name} modes are not supported; use a progressive one")
    values = {key: _value(table, name, True) for name, key in (COUNTS | _POLARITIES).items()}
    for name, key in COUNTS.items():
        if values[key] < (0 if "porch" in name else 1):
            raise InputError(f"{name} is {values[key]}; add --set video.timing.{name}=VALUE")
    return Timing(**values)


def link_from_table(table: Table) -> dict[str, Any]:
    """The settings of [video] that a table holds besides the timing."""
    if "de-active" not in table:
        return {}
    return {"de_active": "high" if _value(table, "de-active", True) else "low"}


def _value(table: Table, name: str, default: bool) -> Any:
    try:
        return (to_int if name in COUNTS else to_bool)(_typical(table.get(name, default)))
    except InputError as error:
        raise InputError(f"{name}: {error}; add --set video.timing.{name}=VALUE") from None


def _typical(value: Any) -> Any:
    """Devicetree gives either one value, or the least, the typical and the greatest."""
    cells = value
    if isinstance(value, str) and all(word[0] in "0123456789" for word in _cells(value)):
        cells = _cells(value)
    elif isinstance(value, str) and len(_cells(value)) == 1:
        return _cells(value)[0]
    return cells[len(cells) // 2] if isinstance(cells, list) and len(cells) in (1, 3) else value


def _cells(text: str) -> list[str]:
    return text.replace(">,", " ").replace("<", " ").replace(">", " ").split()
