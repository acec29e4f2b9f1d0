"""A timing from its name, an X11 modeline, or the values of a devicetree `panel-timing` node."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tcon_spec.errors import InputError
from tcon_spec.loading.names import choose_name, find_name
from tcon_spec.loading.text import decode, read_bytes
from tcon_spec.loading.values import is_word, to_bool, to_int, unquoted
from tcon_spec.timing import NAMED_TIMINGS, Timing

_COUNTS = {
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
_CLOCK_EDGES = ("pixelclk-active", "syncclk-active")  # they mean nothing on an LVDS link
_UNSUPPORTED = ("interlaced", "doublescan", "doubleclk")
_PROPERTIES = (*_COUNTS, *_POLARITIES, "de-active", *_CLOCK_EDGES, *_UNSUPPORTED)

_MODELINE = re.compile(r"(?:^|\s)(\d+(?:[.,]\d+)?)(?:\s*MHz)?((?:\s+\d+){8})((?:\s+\D\S*)*)\s*$")


def timing_to_table(timing: Timing) -> dict[str, int]:
    return {name: int(getattr(timing, key)) for name, key in (_COUNTS | _POLARITIES).items()}


def parse_timing(value: Any, folder: Path) -> Timing | None:
    """None for "auto". A devicetree source file is looked for from `folder`."""
    if value is None or is_word(value, "auto"):
        return None
    if isinstance(value, Mapping):
        return _from_table(value)
    if not isinstance(value, str):
        raise InputError(f"use a name, a modeline or a table, not {value!r}")
    text = unquoted(value)
    if text.lower().endswith((".dts", ".dtsi", ".dtso")):
        return _from_devicetree(decode(read_bytes(folder / text), folder / text))
    if re.search(r"=\s*<", text):
        return _from_devicetree(text)
    if "=" in text:
        try:
            return _from_table(tomllib.loads(f"table = {{{text.strip('{}')}}}")["table"])
        except tomllib.TOMLDecodeError:
            raise InputError("write a table as {hactive = 1920, vactive = 1080, ...}") from None
    if "modeline" in text.casefold() or len(text.split()) > 4:
        return _from_modeline(text)
    text = text.replace("×", "x").removesuffix("Hz")
    name = find_name(f"{text}@60", NAMED_TIMINGS)
    return NAMED_TIMINGS[name or choose_name(text, ["auto", *NAMED_TIMINGS], "timing")]


def property_name(typed: str) -> str:
    return choose_name(typed, _PROPERTIES, "panel-timing property")


def _from_table(table: Mapping[str, Any]) -> Timing:
    given = {property_name(name): _typical(value) for name, value in table.items()}
    if missing := [name for name in _COUNTS if name not in given]:
        raise InputError(f"the table lacks {', '.join(missing)}")
    for name in _UNSUPPORTED:
        if to_bool(given.get(name, False)):
            raise InputError(f"{name} modes are not supported; use a progressive one")
    if not to_bool(given.get("de-active", True)):
        raise InputError("de-active must be 1: on an LVDS link, DE is high during the picture")
    values: dict[str, Any] = {}
    for name, key in (_COUNTS | _POLARITIES).items():
        try:
            values[key] = (to_int if name in _COUNTS else to_bool)(given.get(name, True))
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return Timing(**values)


def _typical(value: Any) -> Any:
    """Devicetree gives either one value, or the least, the typical and the greatest."""
    cells = value.strip("<> ").split() if isinstance(value, str) else value
    return cells[len(cells) // 2] if isinstance(cells, list) and len(cells) in (1, 3) else value


def _from_devicetree(text: str) -> Timing:
    text = re.sub(r"/\*.*?\*/|//[^\n]*", "", text, flags=re.DOTALL)
    nodes = [node for node in re.split(r"[{}]", text) if "hactive" in node]
    if len(nodes) != 1:
        raise InputError(f"give one node with hactive and its fellows, not {len(nodes)}")
    table: dict[str, Any] = dict(re.findall(r"([\w-]+)\s*=\s*<([^>]*)>", nodes[0]))
    table |= {flag: True for flag in _UNSUPPORTED if re.search(rf"\b{flag}\s*;", nodes[0])}
    return _from_table(table)


def _from_modeline(text: str) -> Timing:
    # `cvt` and `gtf` print a comment above the line.
    match = _MODELINE.search(re.sub(r"#[^\n]*", "", text))
    if not match:
        raise InputError(
            "a modeline has the clock in MHz and eight counts, as in "
            "148.5 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync"
        )
    flags = match[3].casefold().split()
    if other := [flag for flag in flags if not re.fullmatch(r"[+-][hv]sync", flag)]:
        raise InputError(f"the modeline flag {other[0]!r} is not supported")
    counts = [int(count) for count in match[2].split()]
    parts = []
    for active, start, end, total in (counts[:4], counts[4:]):
        if not active <= start < end <= total:
            raise InputError(
                f"{active} {start} {end} {total} must be the picture's size, the start of sync, "
                "its end and the total, in rising order"
            )
        parts += [active, start - active, end - start, total - end]
    pixel_hz = round(float(match[1].replace(",", ".")) * 1e6)
    polarities = {"hsync-active": "-hsync" not in flags, "vsync-active": "-vsync" not in flags}
    return _from_table(dict(zip(_COUNTS, [pixel_hz, *parts], strict=True)) | polarities)
