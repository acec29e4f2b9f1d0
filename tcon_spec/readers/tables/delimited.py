"""Text with cells separated by commas, semicolons, tabs, bars or spaces."""

import csv
import re

from tcon_spec.errors import InputError
from tcon_spec.readers.tables.sheet import (
    MAX_COLUMNS,
    MAX_ROWS,
    SAMPLE_ROWS,
    Rows,
    Sheet,
    count_data_rows,
)

_BEFORE_A_UNIT = re.compile(r"(?<!\s)\s++(?=[(\[%])")


def split_text(text: str) -> Sheet:
    lines = text.split("\n", MAX_ROWS)
    try:
        # The comma comes last, because beside any other separator it is a decimal mark.
        found = {mark: count_data_rows(_split(lines[:SAMPLE_ROWS], mark)) for mark in "\t;| ,"}
        # Take the first good separator, not the best: a title may split into numbers too.
        separator = next(mark for mark, rows in found.items() if rows >= 0.7 * max(found.values()))
        return Sheet(_split(lines, separator), lines, separator)
    except csv.Error as error:
        raise InputError(f"this is not a table: {error}") from None


def _split(lines: list[str], separator: str) -> Rows:
    if separator == " ":
        # A unit stays with the heading or the number before it.
        lines = [_BEFORE_A_UNIT.sub("", line).replace("\t", " ").strip() for line in lines]
    # Each line alone, so that a stray quote in a title cannot swallow the rows below it.
    rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines)
    return [[cell.strip() for cell in row[:MAX_COLUMNS]] for row in rows]
