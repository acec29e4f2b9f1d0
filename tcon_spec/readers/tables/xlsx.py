"""An Excel workbook."""

import io
import warnings
import zipfile
from itertools import islice
from pathlib import Path

from tcon_spec.errors import InputError
from tcon_spec.readers.tables.sheet import (
    MAX_COLUMNS,
    MAX_ROWS,
    Rows,
    Sheet,
    check_length,
    count_data_rows,
)
from tcon_spec.readers.text import MAX_FILE_BYTES


def read_workbook(data: bytes, path: Path, notes: list[str]) -> Sheet | None:
    """None if it is no workbook."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old .xls workbook; save it as .xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return None
    rows = _from_workbook(data, path, notes)
    check_length(len(rows), path)
    return Sheet(rows)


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
                    ["" if cell is None else str(cell).strip() for cell in row[:MAX_COLUMNS]]
                    for row in islice(sheet.values, MAX_ROWS + 1)
                ]
    except Exception as error:  # a damaged workbook raises whatever its XML parser does
        raise InputError(f"{path}: cannot read the workbook ({error}); save it as CSV") from None
    tables = [title for title, rows in sheets.items() if count_data_rows(rows) >= 3]
    if len(tables) > 1:
        notes.append(f"{path}: read sheet {tables[0]!r}, the first of {len(tables)} with a table")
    return sheets[tables[0]] if tables else next(iter(sheets.values()), [])
