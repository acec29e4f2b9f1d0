"""A CSV file or a workbook as rows of text, however it was saved."""

import csv
import io
import re
import warnings
import zipfile
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from tcon_spec.errors import InputError
from tcon_spec.readers.numbers import is_number
from tcon_spec.readers.text import MAX_FILE_BYTES

MAX_ROWS = 70_000  # room for every level of a 16-bit sweep
_MAX_COLUMNS = 256
_SAMPLE_LINES = 2000
_BEFORE_A_UNIT = re.compile(r"(?<!\s)\s++(?=[(\[%])")

Rows = list[list[str]]


@dataclass(frozen=True)
class Sheet:
    """Row n of the file, as an editor or a spreadsheet numbers it, is item n - 1."""

    rows: Rows
    lines: list[str] | None = None  # a workbook has neither these nor a separator
    separator: str | None = None

    def line(self, index: int) -> str:
        return self.lines[index].strip() if self.lines else " ".join(self.rows[index])


def read_workbook(data: bytes, path: Path, notes: list[str]) -> Sheet | None:
    """None if it is no workbook."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old .xls workbook; save it as .xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return None
    rows = _from_workbook(data, path, notes)
    check_length(len(rows), path)
    return Sheet(rows)


def check_length(rows: int, path: Path) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{path}: a curve may have up to {MAX_ROWS} rows")


def _data_rows(rows: Rows) -> int:
    return sum(sum(map(is_number, row)) >= 2 for row in rows[:_SAMPLE_LINES])


def split_text(text: str, path: Path) -> Sheet:
    lines = text.split("\n", MAX_ROWS)
    try:
        # The comma comes last, because beside any other separator it is a decimal mark.
        found = {mark: _data_rows(_split(lines[:_SAMPLE_LINES], mark)) for mark in "\t;| ,"}
        # The first that is about the best: a title may happen to split into numbers too.
        separator = next(mark for mark, rows in found.items() if rows >= 0.7 * max(found.values()))
        return Sheet(_split(lines, separator), lines, separator)
    except csv.Error as error:
        raise InputError(f"{path}: this is not a table: {error}") from None


def _split(lines: list[str], separator: str) -> Rows:
    if separator == " ":
        # A unit stays with the heading or the number before it.
        lines = [_BEFORE_A_UNIT.sub("", line).replace("\t", " ").strip() for line in lines]
    # Each line alone, so that a stray quote in a title cannot swallow the rows below it.
    rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines)
    return [[cell.strip() for cell in row[:_MAX_COLUMNS]] for row in rows]


def _from_workbook(data: bytes, path: Path, notes: list[str]) -> Rows:
    from openpyxl import load_workbook

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > 8 * MAX_FILE_BYTES:
            raise ValueError(f"it unpacks to {unpacked >> 20} MiB")
        sheets = {}
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True):
                sheet.reset_dimensions()  # some programs store a wrong size
                sheets[sheet.title] = [
                    ["" if cell is None else str(cell).strip() for cell in row[:_MAX_COLUMNS]]
                    for row in islice(sheet.values, MAX_ROWS + 1)
                ]
    except Exception as error:  # a damaged workbook raises whatever its XML parser does
        raise InputError(f"{path}: cannot read the workbook ({error}); save it as CSV") from None
    tables = [title for title, rows in sheets.items() if _data_rows(rows) >= 3]
    if len(tables) > 1:
        notes.append(f"{path}: read sheet {tables[0]!r}, the first of {len(tables)} with a table")
    return sheets[tables[0]] if tables else next(iter(sheets.values()), [])
