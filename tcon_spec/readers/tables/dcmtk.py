"""DCMTK's monitor characteristic file (.lut): luminance against driving level."""

import re

from tcon_spec.errors import InputError
from tcon_spec.readers.tables.calibration import (
    numbers_in,
    require,
    scaled_table,
    words_by_line,
)
from tcon_spec.readers.tables.columns import Table

SIGNATURE = re.compile(r"\A(?:[ \t]*(?:#.*)?\n)*+[ \t]*max[ \t]+[1-9]\d{0,5}[ \t]*(#.*)?\n")


def read(text: str, key: str, notes: list[str]) -> Table:
    require(key, "panel.curve", "DCMTK's .lut is a measurement of light")
    lines = words_by_line(text)
    keywords = {
        words[0]: words[1:] for _, words in lines if words[0] in ("max", "amb", "lum", "ord")
    }
    rows = [line for line in lines if line[1][0] not in keywords]
    values = numbers_in(rows, 2)
    if "lum" in keywords or values[values[:, 0].argmax(), 1] < values[values[:, 0].argmin(), 1]:
        raise InputError("it holds a printer's or a scanner's densities, and no monitor's light")
    if "ord" in keywords:
        notes.append("its polynomial fit (ord) is not made; the curve goes through the rows")
    # `amb` adds the same light to every row, and black's light is taken off in any case.
    white = int(lines[0][1][1])
    notes.append(f"took luminance against driving levels 0 to {white}")
    return scaled_table(values[:, 0] / white, values[:, 1], rows, "DDL")
