"""What the formats of calibration tools share.

Each states its own scale, and is converted to grey levels of 0 to 255 and 10-bit colour codes.
"""

import re

import numpy as np

from tcon_spec.curves import Reals
from tcon_spec.errors import InputError
from tcon_spec.readers.numbers import check_commas, is_number, parse_column
from tcon_spec.readers.tables.columns import Table

_WHITE_CODE = 1020  # grey 255, in 10 bits
_OVERSHOOT = 0.05  # of a correction beyond black or white, which is clipped
_WORD = re.compile(r'"[^"]*"|#.*|[^\s"#]+')

Lines = list[tuple[int, list[str]]]  # each line's number, and its words


def require(key: str, right: str, what: str) -> None:
    if key != right:
        raise InputError(f"{what}; give it as {right}")


def words_by_line(text: str) -> Lines:
    found = (
        (number, [word for word in _WORD.findall(line) if not word.startswith("#")])
        for number, line in enumerate(text.split("\n"), 1)
    )
    return [(number, words) for number, words in found if words]


def numbers_in(lines: Lines, width: int) -> Reals:
    for number, words in lines:
        if len(words) != width or not all(map(is_number, words)):
            raise InputError(f"row {number}: {' '.join(words)[:60]!r} is not {width} numbers")
    if len(lines) < 2:
        raise InputError("it has fewer than two rows of numbers")
    columns = list(zip(*(words for _, words in lines), strict=True))
    for column in columns:
        check_commas(column, [number for number, _ in lines])
    values = np.array([parse_column(column) for column in columns]).T
    if (too_large := np.argwhere(np.abs(values) >= 1e12)).size:
        raise InputError(f"row {lines[too_large[0][0]][0]} has a number that is too large")
    return values


def scaled_table(greys: Reals, values: Reals, lines: Lines, source: str) -> Table:
    """`greys` are from 0 to 1. Printing has rounded them, so those near a code are that code."""
    greys = greys * 255
    if greys.min() < 0 or not 254.98 < greys.max() < 255.02:
        raise InputError(f"its greys run from {greys.min():g} to {greys.max():g}, not 0 to 255")
    greys = np.where(np.abs(greys - greys.round()) < 0.02, greys.round(), greys)
    rows = np.array([number for number, _ in lines])
    return Table(np.column_stack([greys, values]), rows, [source] * 4, True, is_scaled=True)


def correction_table(
    greys: Reals, rgb: Reals, lines: Lines, source: str, notes: list[str]
) -> Table:
    if (outside := np.argwhere(np.abs(rgb - 0.5) > 0.5 + _OVERSHOOT)).size:
        row, column = outside[0]
        raise InputError(f"row {lines[row][0]}: {rgb[row, column]:g} is outside 0 to 1")
    if rgb.min() < 0 or rgb.max() > 1:
        notes.append("values beyond black or white are clipped")
    if len(greys) == 2:  # a straight line
        greys, rgb = (np.array([ends[0], ends.mean(axis=0), ends[1]]) for ends in (greys, rgb))
        lines = [lines[0], *lines]
    notes.append(f"took {source}")
    return scaled_table(greys, rgb.clip(0, 1) * _WHITE_CODE, lines, source)
