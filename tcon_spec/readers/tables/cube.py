"""A one-dimensional .cube look-up table."""

import re

import numpy as np

from tcon_spec.errors import InputError
from tcon_spec.readers.tables.calibration import (
    correction_table,
    numbers_in,
    require,
    words_by_line,
)
from tcon_spec.readers.tables.columns import Table

SIGNATURE = re.compile(r"^[ \t]*LUT_[13]D_SIZE\b", re.MULTILINE)


def read(text: str, key: str, notes: list[str]) -> Table:
    require(key, "color.curve", "a .cube is a correction")
    lines = words_by_line(text)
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
        if name in keywords and numbers_in([keywords[name]] * 2, len(usual))[0].tolist() != usual:
            raise InputError(f"{name} is not {' '.join(map(str, usual))}; export it for 0 to 1")
    source = f"red, green and blue from {len(rows)} evenly spaced rows"
    return correction_table(np.linspace(0, 1, len(rows)), numbers_in(rows, 3), rows, source, notes)
