"""CGATS text, as ArgyllCMS and DisplayCAL write it in .cal and .ti3 files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from tcon_spec.curves import Reals
from tcon_spec.errors import InputError
from tcon_spec.readers.tables.calibration import (
    Lines,
    correction_table,
    numbers_in,
    require,
    scaled_table,
    words_by_line,
)
from tcon_spec.readers.tables.columns import Table

SIGNATURE = re.compile(r"^[ \t]*BEGIN_DATA_FORMAT\b", re.MULTILINE)
_RGB = ("RGB_R", "RGB_G", "RGB_B")


@dataclass
class _Cgats:
    keywords: dict[str, str] = field(default_factory=dict)
    fields: list[str] = field(default_factory=list)
    rows: Lines = field(default_factory=list)

    def columns(self, *names: str) -> Reals:
        places = [self.fields.index(name) for name in names]
        return numbers_in(
            [(at, [row[place] for place in places]) for at, row in self.rows], len(names)
        )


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


def read(text: str, key: str, notes: list[str]) -> Table:
    tables = list(_cgats_tables(words_by_line(text)))
    cal = next((table for table in tables if {"RGB_I", *_RGB} <= {*table.fields}), None)
    patches = [table for table in tables if {*_RGB} <= {*table.fields}]
    measured = next((table for table in patches if {"XYZ_Y", "LAB_L"} & {*table.fields}), None)
    if cal and (key == "color.curve" or not measured):
        require(key, "color.curve", "a .cal is a correction, and no measurement")
        values, source = cal.columns("RGB_I", *_RGB), "RGB_R, RGB_G and RGB_B against RGB_I"
        return correction_table(values[:, 0], values[:, 1:], cal.rows, source, notes)
    if not measured:
        raise InputError("it has no RGB_R, RGB_G and RGB_B with RGB_I, XYZ_Y or LAB_L")
    require(key, "panel.curve", "it is a measurement of light, with no correction in it")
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
    return scaled_table(values[is_grey, 0] / white, light, lines, name)
