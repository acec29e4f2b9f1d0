"""The curves that calibration tools write: CGATS (.cal, .ti3), 1D .cube, and DCMTK's .lut.

Each states its own scale, so nothing is guessed from the values.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from tcon_spec.curves import Reals
from tcon_spec.errors import InputError
from tcon_spec.readers.columns import Table

_WHITE_CODE = 1020  # grey 255, in 10 bits
_OVERSHOOT = 0.05  # of a correction beyond black or white, which is clipped
_RGB = ("RGB_R", "RGB_G", "RGB_B")
_WORD = re.compile(r'"[^"]*"|#.*|[^\s"#]+')

Lines = list[tuple[int, list[str]]]  # each line's number, and its words


@dataclass
class _Cgats:
    keywords: dict[str, str] = field(default_factory=dict)
    fields: list[str] = field(default_factory=list)
    rows: Lines = field(default_factory=list)

    def columns(self, *names: str) -> Reals:
        places = [self.fields.index(name) for name in names]
        return _numbers(
            [(at, [row[place] for place in places]) for at, row in self.rows], len(names)
        )


def read_calibration(text: str, key: str, notes: list[str]) -> Table | None:
    """None if it is an ordinary table. Greys come as 0 to 255, and colours as 10-bit codes."""
    if re.search(r"^[ \t]*BEGIN_DATA_FORMAT\b", text, re.MULTILINE):
        return _from_cgats(list(_cgats_tables(_lines(text))), key, notes)
    if re.search(r"^[ \t]*LUT_[13]D_SIZE\b", text, re.MULTILINE):
        _require(key, "color.curve", "a .cube is a correction")
        return _from_cube(_lines(text), notes)
    if re.match(r"(?:[ \t]*(?:#.*)?\n)*+[ \t]*max[ \t]+[1-9]\d{0,5}[ \t]*(#.*)?\n", text):
        _require(key, "panel.curve", "DCMTK's .lut is a measurement of light")
        return _from_dcmtk(_lines(text), notes)
    return None


def _require(key: str, right: str, what: str) -> None:
    if key != right:
        raise InputError(f"{what}; give it as {right}")


def _lines(text: str) -> Lines:
    found = (
        (number, [word for word in _WORD.findall(line) if not word.startswith("#")])
        for number, line in enumerate(text.split("\n"), 1)
    )
    return [(number, words) for number, words in found if words]


def _numbers(lines: Lines, width: int) -> Reals:
    rows = []
    for number, words in lines:
        try:
            rows.append([float(word.strip('"').replace(",", ".")) for word in words])
        except ValueError:
            rows.append([])
        if len(rows[-1]) != width or not all(abs(value) < 1e12 for value in rows[-1]):
            raise InputError(f"row {number}: {' '.join(words)[:60]!r} is not {width} numbers")
    if len(rows) < 2:
        raise InputError("it has fewer than two rows of numbers")
    return np.array(rows)


def _table(greys: Reals, values: Reals, lines: Lines, source: str) -> Table:
    """`greys` are from 0 to 1. Printing has rounded them, so those near a code are that code."""
    greys = greys * 255
    if greys.min() < 0 or not 254.98 < greys.max() < 255.02:
        raise InputError(f"its greys run from {greys.min():g} to {greys.max():g}, not 0 to 255")
    greys = np.where(np.abs(greys - greys.round()) < 0.02, greys.round(), greys)
    rows = np.array([number for number, _ in lines])
    return Table(np.column_stack([greys, values]), rows, [source] * 4, True, is_scaled=True)


def _correction(greys: Reals, rgb: Reals, lines: Lines, source: str, notes: list[str]) -> Table:
    if (outside := np.argwhere(np.abs(rgb - 0.5) > 0.5 + _OVERSHOOT)).size:
        row, column = outside[0]
        raise InputError(f"row {lines[row][0]}: {rgb[row, column]:g} is outside 0 to 1")
    if rgb.min() < 0 or rgb.max() > 1:
        notes.append("values beyond black or white are clipped")
    if len(greys) == 2:  # a straight line
        greys, rgb = (np.array([ends[0], ends.mean(axis=0), ends[1]]) for ends in (greys, rgb))
        lines = [lines[0], *lines]
    notes.append(f"took {source}")
    return _table(greys, rgb.clip(0, 1) * _WHITE_CODE, lines, source)


def _cgats_tables(lines: Lines) -> Iterator[_Cgats]:
    table, part = _Cgats(), ""
    for number, words in lines:
        if words[0] in ("BEGIN_DATA_FORMAT", "BEGIN_DATA"):
            part, words = words[0], words[1:]
        if part == "BEGIN_DATA_FORMAT":
            table.fields += [word for word in words if word != "END_DATA_FORMAT"]
            part = "" if "END_DATA_FORMAT" in words else part
        elif words[:1] == ["END_DATA"]:
            stated = table.keywords.get("NUMBER_OF_SETS", str(len(table.rows)))
            if stated != str(len(table.rows)):
                raise InputError(f"NUMBER_OF_SETS is {stated}, but it has {len(table.rows)} rows")
            yield table
            table, part = _Cgats(), ""
        elif part and words:
            if len(words) != len(table.fields):
                raise InputError(f"row {number} has {len(words)} values, not {len(table.fields)}")
            table.rows.append((number, words))
        elif len(words) > 1:
            table.keywords[words[0]] = words[1].strip('"')
    if part or table.fields:
        raise InputError("it is cut short: there is no END_DATA")


def _from_cgats(tables: list[_Cgats], key: str, notes: list[str]) -> Table:
    cal = next((table for table in tables if {"RGB_I", *_RGB} <= {*table.fields}), None)
    patches = [table for table in tables if {*_RGB} <= {*table.fields}]
    measured = next((table for table in patches if {"XYZ_Y", "LAB_L"} & {*table.fields}), None)
    if cal and (key == "color.curve" or not measured):
        _require(key, "color.curve", "a .cal is a correction, and no measurement")
        values, source = cal.columns("RGB_I", *_RGB), "RGB_R, RGB_G and RGB_B against RGB_I"
        return _correction(values[:, 0], values[:, 1:], cal.rows, source, notes)
    if not measured:
        raise InputError("it has no RGB_R, RGB_G and RGB_B with RGB_I, XYZ_Y or LAB_L")
    _require(key, "panel.curve", "it is a measurement of light, with no correction in it")
    if measured.keywords.get("DEVICE_CLASS", "DISPLAY") not in ("DISPLAY", "EMISINPUT"):
        raise InputError(
            f"it measures no display: DEVICE_CLASS is {measured.keywords['DEVICE_CLASS']}"
        )
    if cal and np.ptp(cal.columns("RGB_I", *_RGB), axis=1).max() > 0.002:
        notes.append("it was measured through a calibration, so it is not the bare panel's curve")
    name = "XYZ_Y" if "XYZ_Y" in measured.fields else "LAB_L"
    values = measured.columns(*_RGB, name)
    white = 255 if values[:, :3].max() > 100.01 else 100  # ArgyllCMS has percentages
    is_grey = np.ptp(values[:, :3], axis=1) <= white * 1e-4
    if is_grey.sum() < 3:
        raise InputError("fewer than 3 of its patches are grey; measure a ramp with R = G = B")
    light = values[is_grey, 3]
    if name == "LAB_L":
        light = np.where(light > 8, ((light + 16) / 116) ** 3, light * 27 / 24389)
    lines = [line for line, grey in zip(measured.rows, is_grey, strict=True) if grey]
    notes.append(f"took {name} of the {len(lines)} grey patches among {len(values)}")
    return _table(values[is_grey, 0] / white, light, lines, name)


def _from_cube(lines: Lines, notes: list[str]) -> Table:
    is_keyword = re.compile(r"TITLE|LUT_\w+|DOMAIN_\w+").fullmatch
    keywords = {line[1][0]: (line[0], line[1][1:]) for line in lines if is_keyword(line[1][0])}
    rows = [line for line in lines if not is_keyword(line[1][0])]
    if "LUT_3D_SIZE" in keywords:
        raise InputError(
            "it is a 3D table, and the hardware has a curve a channel; export a 1D one"
        )
    if (stated := " ".join(keywords.get("LUT_1D_SIZE", (0, []))[1])) != str(len(rows)):
        raise InputError(f"LUT_1D_SIZE is {stated[:20]}, but it has {len(rows)} rows")
    domains = {"DOMAIN_MIN": [0, 0, 0], "DOMAIN_MAX": [1, 1, 1], "LUT_1D_INPUT_RANGE": [0, 1]}
    for name, usual in domains.items():
        if name in keywords and _numbers([keywords[name]] * 2, len(usual))[0].tolist() != usual:
            raise InputError(f"{name} is not {' '.join(map(str, usual))}; export it for 0 to 1")
    source = f"red, green and blue from {len(rows)} evenly spaced rows"
    return _correction(np.linspace(0, 1, len(rows)), _numbers(rows, 3), rows, source, notes)


def _from_dcmtk(lines: Lines, notes: list[str]) -> Table:
    keywords = {
        words[0]: words[1:] for _, words in lines if words[0] in ("max", "amb", "lum", "ord")
    }
    rows = [line for line in lines if line[1][0] not in keywords]
    values = _numbers(rows, 2)
    if "lum" in keywords or values[values[:, 0].argmax(), 1] < values[values[:, 0].argmin(), 1]:
        raise InputError("it holds a printer's or a scanner's densities, and no monitor's light")
    if "ord" in keywords:
        notes.append("its polynomial fit (ord) is not made; the curve goes through the rows")
    # `amb` adds the same light to every row, and black's light is taken off in any case.
    white = int(lines[0][1][1])
    notes.append(f"took luminance against driving levels 0 to {white}")
    return _table(values[:, 0] / white, values[:, 1], rows, "DDL")
