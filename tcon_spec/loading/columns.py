"""Find the wanted columns of numbers among titles, headings, footers and other columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tcon_spec.curves import Reals
from tcon_spec.errors import InputError
from tcon_spec.loading.cells import Rows, read_cells
from tcon_spec.loading.numbers import is_number, parse_column


@dataclass(frozen=True)
class Wanted:
    """A column, and patterns for its heading, the surest first."""

    name: str
    headings: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    values: Reals  # one column for each that was wanted
    rows: NDArray[np.int64]  # as the file numbers them
    headings: list[str]
    named: bool  # whether the headings, and not the order, told the columns apart


def read_table(path: Path, wanted: Sequence[Wanted], notes: list[str]) -> Table:
    rows = [[] if _is_commented_out(row) else row for row in read_cells(path, notes)]
    numeric = [{index for index, cell in enumerate(row) if is_number(cell)} for row in rows]
    shapes = Counter(tuple(sorted(found)) for found in numeric if len(found) >= len(wanted))
    if not shapes:
        names = ", ".join(column.name for column in wanted)
        raise InputError(f"{path}: found no rows of numbers; give the columns {names}")
    candidates = shapes.most_common(1)[0][0]
    first = next(
        index
        for index, found in enumerate(numeric)
        if len(found.intersection(candidates)) >= len(wanted)
    )
    top, headings = _headings(rows[:first], candidates, len(wanted))
    columns, named = _choose(headings, wanted, path)
    _check_widths(rows, top, numeric, path)
    kept = _rows_with_data(rows, numeric, top + 1 if top >= 0 else first, columns, path, notes)
    values = [parse_column([rows[index][column] for index in kept]) for column in columns]
    return Table(np.array(values).T, np.array(kept) + 1, [headings[c] for c in columns], named)


def _has_number(cells: list[str]) -> bool:
    return any(map(is_number, cells))


def _is_commented_out(row: list[str]) -> bool:
    """A comment with no number in it may be the headings."""
    return _has_number(row) and row[0].startswith(("#", "//"))


def _cell(row: list[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def _headings(above: Rows, columns: Sequence[int], least: int) -> tuple[int, dict[int, str]]:
    """The index of the last heading row, or -1, and each column's heading with its unit row."""
    found = [
        index
        for index, row in enumerate(above)
        if len(row) >= least
        and sum(bool(_cell(row, column)) for column in columns) >= 2
        and not _has_number([_cell(row, column) for column in columns])
    ]
    if not found:
        return -1, dict.fromkeys(columns, "")
    last = found[-1]
    cells = [_cell(above[last], column) for column in columns]
    are_units = all(re.fullmatch(r"[(\[].*[)\]]|-?|%|m?V|cd/m.*|nits?", cell) for cell in cells)
    parts = above[last - 1 : last + 1] if are_units and last - 1 in found else [above[last]]
    return last, {
        column: " ".join(_cell(row, column) for row in parts).lstrip("#/ ") for column in columns
    }


def _choose(
    headings: dict[int, str], wanted: Sequence[Wanted], path: Path
) -> tuple[list[int], bool]:
    free = dict(headings)
    chosen: dict[Wanted, int] = {}
    for rank in range(max(len(column.headings) for column in wanted)):
        for column in wanted:
            if column not in chosen and rank < len(column.headings):
                pattern = re.compile(column.headings[rank], re.IGNORECASE)
                matches = [at for at, text in free.items() if pattern.search(text)]
                if len(matches) == 1:
                    chosen[column] = matches[0]
                    del free[matches[0]]
    if len(chosen) < len(wanted) < len(headings):
        names = ", ".join(column.name for column in wanted)
        raise InputError(
            f"{path}: cannot tell which of {len(headings)} columns of numbers to use; "
            f"head the right ones {names}, or remove the others"
        )
    rest = iter(free)
    return [chosen[column] if column in chosen else next(rest) for column in wanted], bool(chosen)


def _check_widths(rows: Rows, top: int, numeric: list[set[int]], path: Path) -> None:
    """In 128,21,5 a decimal comma has split a number, and the row must not pass as 128 and 21."""
    widths = [(index, max(found) + 1) for index, found in enumerate(numeric) if len(found) > 1]
    widths = [(index, width) for index, width in widths if index > top]
    usual = len(rows[top]) if top >= 0 else min(len(rows[index]) for index, _ in widths)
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
            raise InputError(f"{path}: row {index + 1}: {max(unread, key=len)!r} is not a number")
        skipped.append(str(index + 1))
    if skipped:
        listed = ", ".join(skipped[:5]) + (", ..." if len(skipped) > 5 else "")
        notes.append(f"{path}: left out rows that lack a number: {listed}")
    return kept
