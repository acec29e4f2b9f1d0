"""A table as rows of text cells, before any column is chosen."""

from dataclasses import dataclass

from tcon_spec.errors import InputError
from tcon_spec.readers.numbers import is_number

MAX_ROWS = 70_000  # room for every level of a 16-bit sweep
MAX_COLUMNS = 256
SAMPLE_ROWS = 2000

Rows = list[list[str]]


@dataclass(frozen=True)
class Sheet:
    """Row n of the file, as an editor or a spreadsheet numbers it, is item n - 1."""

    rows: Rows
    lines: list[str] | None = None  # a workbook has neither these nor a separator
    separator: str | None = None

    def line(self, index: int) -> str:
        return self.lines[index].strip() if self.lines else " ".join(self.rows[index])


def check_length(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"a curve may have up to {MAX_ROWS} rows")


def count_data_rows(rows: Rows) -> int:
    return sum(sum(map(is_number, row)) >= 2 for row in rows[:SAMPLE_ROWS])
