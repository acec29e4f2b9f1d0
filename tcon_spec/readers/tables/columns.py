"""Find the wanted columns of numbers among titles, headings, footers and other columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tcon_spec.curves import Reals
from tcon_spec.errors import InputError
from tcon_spec.readers.numbers import is_number, parse_column
from tcon_spec.readers.tables.headings import Wanted, find_headings
from tcon_spec.readers.tables.picking import describe, pick_columns
from tcon_spec.readers.tables.sheet import Rows, Sheet


@dataclass(frozen=True)
class Table:
    values: Reals  # one column for each that was wanted
    rows: NDArray[np.int64]  # as the file numbers them
    sources: list[str]  # where each came from, with its heading
    named: bool  # whether the headings, and not the order, told the columns apart
    is_scaled: bool = False  # whether its format states its units, and it has been brought to ours

    def swapped(self) -> "Table":
        return replace(self, values=self.values[:, ::-1], sources=self.sources[::-1])


def read_table(
    sheet: Sheet, path: Path, wanted: Sequence[Wanted], choice: str | None, notes: list[str]
) -> Table:
    rows = [[] if _is_commented_out(row) else row for row in sheet.rows]
    numeric = [{index for index, cell in enumerate(row) if is_number(cell)} for row in rows]
    shapes = Counter(tuple(sorted(found)) for found in numeric if len(found) >= len(wanted))
    if not shapes:
        names = ", ".join(column.name for column in wanted)
        raise InputError(f"{path}: found no rows of numbers; give the columns {names}")
    candidates = shapes.most_common(1)[0][0]
    usual = [index for index, found in enumerate(numeric) if found == set(candidates)]
    first = next(
        index
        for index, found in enumerate(numeric)
        if len(found.intersection(candidates)) >= len(wanted)
    )
    headings = find_headings(sheet, first, usual, candidates, wanted)
    _check_widths(sheet, rows, headings.row, numeric, path)

    def values_of(column: int, indices: Sequence[int] = usual) -> Reals:
        return np.array(parse_column([rows[index][column] for index in indices]))

    try:
        picks, named = pick_columns(headings, wanted, choice, values_of)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if headings.astray and not choice:
        notes.append(f"{path}: {headings.astray[:60]!r} does not line up, so it picks no column")
    start = headings.row + 1 if headings.row >= 0 else first
    kept = _rows_with_data(rows, numeric, start, [at for pick in picks for at in pick], path, notes)
    values = [np.mean([values_of(column, kept) for column in pick], axis=0) for pick in picks]
    sources = ["the mean of " * (len(pick) > 1) + describe(pick, headings) for pick in picks]
    return Table(np.array(values).T, np.array(kept) + 1, sources, named)


def _is_commented_out(row: list[str]) -> bool:
    return bool(row) and row[0].startswith(("#", "//")) and any(map(is_number, row))


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _check_widths(sheet: Sheet, rows: Rows, top: int, numeric: list[set[int]], path: Path) -> None:
    """In 128,21,5 a decimal comma has split a number, and the row must not pass as 128 and 21."""
    widths = [(index, max(found) + 1) for index, found in enumerate(numeric) if len(found) > 1]
    widths = [(index, width) for index, width in widths if index > top]
    usual = min(len(rows[index]) for index, _ in widths)
    if top >= 0:
        usual = max(usual, len(sheet.rows[top]) * (sheet.separator != " "))
    for index, width in widths:
        if width > usual and rows[index][width - 1].isdigit():
            raise InputError(
                f"{path}: row {index + 1} has more numbers than the table has columns; "
                "with decimal commas, separate the columns by semicolons"
            )


def _rows_with_data(
    rows: Rows,
    numeric: list[set[int]],
    start: int,
    columns: list[int],
    path: Path,
    notes: list[str],
) -> list[int]:
    kept = [index for index in range(start, len(rows)) if numeric[index].issuperset(columns)]
    if not kept:
        raise InputError(f"{path}: no row has a number in each of the columns that are needed")
    skipped = []
    for index in range(start, len(rows)):
        cells = [_cell(rows[index], column) for column in columns]
        unread = [cell for cell in cells if not is_number(cell)]
        inside = kept[0] < index < kept[-1]
        is_words = len(unread) == len(cells) and not (inside and re.match(r"\d", "".join(cells)))
        if not unread or is_words:
            continue
        # Below the table, a word and a number are a footer, such as an average.
        if any(unread) and (index < kept[-1] or is_number(cells[0])):
            cell = max(unread, key=len)[:40]
            raise InputError(f"{path}: row {index + 1}: {cell!r} is not a number")
        skipped.append(str(index + 1))
    if skipped:
        listed = ", ".join(skipped[:5]) + (", ..." if len(skipped) > 5 else "")
        notes.append(f"{path}: left out rows that lack a number: {listed}")
    return kept
