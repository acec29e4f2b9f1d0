"""Find the wanted columns of numbers among titles, headings, footers and other columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from tcon_spec.curves import Reals
from tcon_spec.errors import InputError
from tcon_spec.readers.numbers import check_commas, is_number, parse_column
from tcon_spec.readers.tables.headings import Wanted, find_headings
from tcon_spec.readers.tables.picking import describe, pick_columns
from tcon_spec.readers.tables.sheet import Rows, Sheet

# A formula's error in any language, as in #REF!, #N/A or #BEZUG!, or a column too narrow to print.
_ERROR_CELL = re.compile(r"#[¡¿]?[^\W\d_a-z]{2}[^\sa-z]{0,12}|#N/[A-Z]|#{3,}|Err:\d+|(?i:-?nan)")


@dataclass(frozen=True)
class Table:
    values: Reals  # one column for each that was wanted
    rows: NDArray[np.int64]  # as the file numbers them
    sources: list[str]  # where each came from, with its heading
    named: bool  # whether the headings, and not the order, told the columns apart
    is_scaled: bool = False  # whether its format states its units, so it is already converted
    first_heading: str = ""  # in full, since it may end in a unit

    def swapped(self) -> "Table":
        return replace(self, values=self.values[:, ::-1], sources=self.sources[::-1])


def read_table(
    sheet: Sheet, wanted: Sequence[Wanted], choice: str | None, notes: list[str]
) -> Table:
    rows = [[] if _is_commented_out(row) else row for row in sheet.rows]
    numeric = [{index for index, cell in enumerate(row) if is_number(cell)} for row in rows]
    errors = [{at for at, cell in enumerate(row) if _ERROR_CELL.fullmatch(cell)} for row in rows]
    # Errors count as numbers here, or a column full of them would give way to its neighbour.
    shapes = Counter(
        tuple(sorted(found | failed))
        for found, failed in zip(numeric, errors, strict=True)
        if found and len(found | failed) >= len(wanted)
    )
    if not shapes:
        names = ", ".join(column.name for column in wanted)
        raise InputError(f"found no rows of numbers; give the columns {names}")
    candidates = shapes.most_common(1)[0][0]
    usual = [index for index, found in enumerate(numeric) if found == set(candidates)]
    if not usual:
        _refuse_errors(rows, numeric, errors, candidates)
    first = next(
        index
        for index, found in enumerate(numeric)
        if len(found.intersection(candidates)) >= len(wanted)
    )
    headings = find_headings(sheet, first, usual, candidates, wanted)
    _check_widths(sheet, rows, headings.row, numeric)

    def values_of(column: int, indices: Sequence[int] = usual) -> Reals:
        return np.array(parse_column([rows[index][column] for index in indices]))

    picks, named = pick_columns(headings, wanted, choice, values_of)
    if headings.unaligned and not choice:
        notes.append(f"{headings.unaligned[:60]!r} does not line up, so it picks no column")
    start = headings.row + 1 if headings.row >= 0 else first
    picked = [at for pick in picks for at in pick]
    _refuse_errors(rows, numeric, errors, picked)
    kept = _rows_with_data(rows, numeric, start, picked, notes)
    for column in picked:
        check_commas([rows[index][column] for index in kept], [index + 1 for index in kept])
    values = [np.mean([values_of(column, kept) for column in pick], axis=0) for pick in picks]
    sources = ["the mean of " * (len(pick) > 1) + describe(pick, headings) for pick in picks]
    heading = headings.over[picks[0][0]] or headings.unaligned
    return Table(np.array(values).T, np.array(kept) + 1, sources, named, first_heading=heading)


def _is_commented_out(row: list[str]) -> bool:
    is_marked = bool(row) and row[0].startswith(("#", "//")) and not _ERROR_CELL.fullmatch(row[0])
    return is_marked and any(map(is_number, row))


def _refuse_errors(
    rows: Rows, numeric: list[set[int]], errors: list[set[int]], columns: Sequence[int]
) -> None:
    for index, failed in enumerate(errors):
        if failed.intersection(columns) and (failed | numeric[index]).issuperset(columns):
            cell = rows[index][min(failed.intersection(columns))]
            raise InputError(f"row {index + 1}: {cell!r} is not a number; correct the cell")


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _check_widths(sheet: Sheet, rows: Rows, top: int, numeric: list[set[int]]) -> None:
    """In 128,21,5 a comma has split a number, and the row must not pass as 128 and 21."""
    widths = [(index, max(found) + 1) for index, found in enumerate(numeric) if len(found) > 1]
    widths = [(index, width) for index, width in widths if index > top]
    usual = min(len(rows[index]) for index, _ in widths)
    if top >= 0:
        usual = max(usual, len(sheet.rows[top]) * (sheet.separator != " "))
    for index, width in widths:
        if width > usual and re.fullmatch(r"\d+|\d{3}\.\d+", rows[index][width - 1]):
            raise InputError(
                f"row {index + 1} has more numbers than the table has columns; "
                "remove thousands separators; with decimal commas, separate columns by semicolons"
            )


def _rows_with_data(
    rows: Rows,
    numeric: list[set[int]],
    start: int,
    columns: list[int],
    notes: list[str],
) -> list[int]:
    kept = [index for index in range(start, len(rows)) if numeric[index].issuperset(columns)]
    if not kept:
        raise InputError("no row has a number in each of the columns that are needed")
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
            raise InputError(f"row {index + 1}: {cell!r} is not a number")
        skipped.append(str(index + 1))
    if skipped:
        listed = ", ".join(skipped[:5]) + (", ..." if len(skipped) > 5 else "")
        notes.append(f"left out rows that lack a number: {listed}")
    return kept
