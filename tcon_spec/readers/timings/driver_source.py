"""The initialisers of `drm_display_mode` and `display_timing` in a Linux driver's source."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from tcon_spec.errors import InputError
from tcon_spec.readers.timings.dts import MAX_NESTING
from tcon_spec.readers.timings.expressions import evaluate
from tcon_spec.readers.timings.mode import Mode
from tcon_spec.readers.timings.panel_link import BUS_FORMATS
from tcon_spec.readers.timings.preprocessor import STRING, Preprocessor
from tcon_spec.readers.timings.table import COUNTS, Table, parts_between, table_of

_EDGES = [axis + edge for axis in "hv" for edge in ("display", "sync_start", "sync_end", "total")]
_MACRO_ARGUMENTS = ("name", "type", "clock", *_EDGES[:4], "hskew", *_EDGES[4:], "vscan", "flags")
_RANGES = ("pixelclock", *(name.replace("-", "_") for name in list(COUNTS)[1:]))
_SCANS = {"INTERLACE": "interlaced", "DBLSCAN": "doublescan", "DOUBLESCAN": "doublescan"}
_SCANS |= {"DBLCLK": "doubleclk", "DOUBLECLK": "doubleclk"}

_PIECE = re.compile(rf'(?:{STRING}|[^{{}}"])++|[{{}}]')
_FIELD = re.compile(r"(?:^|(?<=[,;{]))\s*+\.(\w+)\s*=\s*+((?:\{[^{}]*\}|[^,;{}])*)")
_MACRO = re.compile(r"\bDRM_MODE\(((?:[^()]|\([^()]*\))*+)\)")
_VARIABLE = re.compile(r"\b(\w+)\s*(?:\[\w*\]\s*)?=\s*$")

Fields = dict[str, str]


def read_driver_source(text: str) -> list[Mode]:
    pieces = Preprocessor(follow_includes=False).run(text, None)
    initialisers = list(_initialisers("".join(piece for piece, _ in pieces)))
    panels: dict[str, list[tuple[str, Fields]]] = defaultdict(list)
    for name, fields in initialisers:
        for key in ("modes", "mode", "timings", "display_mode"):
            if key in fields:
                panels[fields[key].strip("& ")].append((name, fields))
    modes = []
    for name, fields in initialisers:
        if "hdisplay" in fields or "hactive" in fields:
            # A mode may serve several panels, each with a bus format of its own.
            for panel, about in panels.get(name) or [("", {})]:
                modes.append(_mode(fields, about, tuple(filter(None, (panel, name)))))
    if not modes:
        raise InputError("it has no initialiser with .hdisplay or .hactive")
    return modes


def _initialisers(text: str) -> Iterator[tuple[str, Fields]]:
    """The fields within each pair of braces, with the name of the variable that holds them."""
    stack: list[tuple[str, list[str]]] = [("", [])]  # a name, and the text so far
    for piece in _PIECE.findall(text):
        name, parts = stack[-1]
        if piece == "{":
            if len(stack) > MAX_NESTING:
                raise InputError(f"braces may be nested {MAX_NESTING} deep")
            named = _VARIABLE.search(parts[-1][-200:]) if parts and len(stack) == 1 else None
            stack.append((named[1] if named else name, []))
        elif piece == "}" and len(stack) > 1:
            body = "".join(stack.pop()[1])
            fields = _fields(body)
            # A range, with or without .typ, belongs to the initialiser around it.
            is_range = "{" not in body and (not fields or "typ" in fields)
            if fields and not is_range:
                yield name, fields
            stack[-1][1].append(f"{{{body}}}" if is_range else "{}")
        else:
            parts.append(piece)
    if len(stack) > 1:
        raise InputError("a { has no closing }; the file may be cut short")
    yield "", _fields("".join(stack[0][1]))  # the fields alone, copied out of their braces


def _fields(body: str) -> Fields:
    fields = {name: value.strip() for name, value in _FIELD.findall(body)}
    if macro := _MACRO.search(body):
        with suppress(ValueError):
            fields |= dict(zip(_MACRO_ARGUMENTS, macro[1].split(","), strict=True))
    return fields


def _mode(fields: Fields, panel: Fields, names: tuple[str, ...]) -> Mode:
    mode = Mode({}, names, describes_link=True)
    flags = f"{fields.get('flags', '')} {panel.get('bus_flags', '')}"
    try:
        mode.table = _from_edges(fields) if "hdisplay" in fields else _from_ranges(fields)
    except InputError as error:
        mode.problem = str(error)
    mode.table["hsync-active"] = not re.search(r"_NHSYNC|_HSYNC_LOW", flags)
    mode.table["vsync-active"] = not re.search(r"_NVSYNC|_VSYNC_LOW", flags)
    if "_DE_LOW" in flags:
        mode.table["de-active"] = False
    mode.table |= {scan: True for word, scan in _SCANS.items() if f"_{word}" in flags}
    if evaluate(fields.get("flags", "0")):
        mode.notes.append("its flags are a number, and are not taken; write them by name")
    bus = panel.get("bus_format", "")
    if bus in BUS_FORMATS:
        mode.link["mapping"] = BUS_FORMATS[bus]
    elif "_1X7X" in bus:
        mode.link["mapping"] = bus[:60]  # an LVDS format that this tool lacks
    if "_DATA_LSB_TO_MSB" in flags:
        mode.link["mirror_slots"] = True
    return mode


def _from_edges(fields: Fields) -> Table:
    edges = [_number(fields, name) for name in _EDGES]
    kilohertz = _number(fields, "clock") if "clock" in fields else 0
    return table_of(1000 * kilohertz, parts_between(edges), True, True)


def _from_ranges(fields: Fields) -> Table:
    typical = {}
    for name, value in fields.items():
        parts = value.strip("{}, \t\n").split(",")
        named = dict(re.findall(r"\.(\w+)\s*=\s*([^,}]*)", value))
        typical[name] = named.get("typ", parts[1] if len(parts) == 3 else value)
    hertz, *counts = (_number(typical, name) for name in _RANGES)
    return table_of(hertz, counts, True, True)


def _number(fields: Fields, name: str) -> int:
    if name not in fields:
        raise InputError(f"the initialiser lacks .{name}")
    value = evaluate(fields[name])
    if value is None:
        raise InputError(
            f"cannot work out .{name} = {fields[name].strip()[:60]}; write it in numbers, "
            "or run the file through cpp"
        )
    return value
