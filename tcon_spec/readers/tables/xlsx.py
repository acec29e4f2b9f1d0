"""An Excel workbook."""

import io
import re
import warnings
import zipfile
from itertools import islice, pairwise
from typing import Any

from tcon_spec.errors import InputError
from tcon_spec.readers.tables.sheet import (
    MAX_COLUMNS,
    MAX_ROWS,
    SAMPLE_ROWS,
    Rows,
    Sheet,
    check_length,
    count_data_rows,
)
from tcon_spec.readers.text import MAX_FILE_BYTES

# openpyxl parses each row whole, at some hundred bytes of memory for every XML tag.
_MAX_TAGS_IN_ROW = 100_000  # Excel's 16,384 columns, each with a formula and a value
_MAX_TAGS = 8_000_000
_ROW_END = re.compile(rb"</(?:\w+:)?(?:row|si)>")  # si is a shared string


def read_workbook(data: bytes, notes: list[str]) -> Sheet | None:
    """The first sheet that holds a table. None if `data` is not a workbook."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old .xls workbook; save it as .xlsx or CSV")
    if not data.startswith(b"PK\x03\x04"):
        return None
    from openpyxl import load_workbook

    try:
        _check_size(zipfile.ZipFile(io.BytesIO(data)))
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            sheets = list(load_workbook(io.BytesIO(data), read_only=True, data_only=True))
            tables = [sheet for sheet in sheets if count_data_rows(_rows(sheet, SAMPLE_ROWS)) >= 3]
            rows = _rows((tables or sheets)[0], MAX_ROWS + 1)
    except Exception as error:  # a damaged workbook raises whatever its XML parser does
        raise InputError(f"cannot read the workbook ({error}); save the table as CSV") from None
    if len(tables) > 1:
        notes.append(f"read sheet {tables[0].title!r}, the first of {len(tables)} with a table")
    check_length(len(rows))
    return Sheet(rows)


def _check_size(archive: zipfile.ZipFile) -> None:
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked > 8 * MAX_FILE_BYTES:
        raise ValueError(f"it unpacks to {unpacked >> 20} MiB")
    for part in archive.infolist():
        xml = archive.read(part)
        if b"sheetData" in xml or "sharedStrings" in part.filename:
            if xml.count(b"<") > _MAX_TAGS:
                raise ValueError("a sheet has too many cells")
            ends = [0, *(end.end() for end in _ROW_END.finditer(xml)), len(xml)]
            if any(xml.count(b"<", *row) > _MAX_TAGS_IN_ROW for row in pairwise(ends)):
                raise ValueError("a row has more cells than a spreadsheet has columns")


def _rows(sheet: Any, count: int) -> Rows:
    sheet.reset_dimensions()  # some programs store a wrong size
    return [
        ["" if cell is None else str(cell).strip() for cell in row[:MAX_COLUMNS]]
        for row in islice(sheet.values, count)
    ]
