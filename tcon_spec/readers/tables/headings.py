"""Find a table's headings, and assign them only if they line up with the columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from tcon_spec.readers.numbers import is_number, parse_column
from tcon_spec.readers.tables.sheet import Sheet

_MOST_TITLES = 200
_MARK = re.compile(r"[#%!]+|//+")  # a comment mark, which numpy.savetxt puts before the headings
_UNIT = re.compile(r"[(\[].*[)\]]|-?|%|m?V|cd/m.*|nits?")
# The space before such a word is inside a heading, and not between two.
_INNER_SPACE = re.compile(
    r" (?=[(\[%]|(?:level|value|val|code|scale|index|norm\w*"
    r"|in \S+|m?V|cd/m\S*|nits?|#?\d)(?:\s|$))",
    re.IGNORECASE,
)
_TITLE = re.compile(r"\b(vs|versus|against|over|über|gegen)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Wanted:
    """A column, and patterns for its heading, the most specific first."""

    name: str
    headings: tuple[str, ...]

    def fits(self, heading: str) -> bool:
        return any(re.search(pattern, heading, re.IGNORECASE) for pattern in self.headings)

    def place_in(self, text: str) -> int | None:
        """Which word of the text names it."""
        words = re.split(r"[\s,;|]+", text)
        for pattern in self.headings:
            for at, word in enumerate(words):
                if re.search(pattern, word, re.IGNORECASE):
                    return at
        return None


@dataclass(frozen=True)
class Headings:
    row: int  # the index of the last row of headings, or -1
    over: dict[int, str]  # by column of numbers; empty text where there is none
    unaligned: str = ""  # a row that names columns, and does not line up with them


def find_headings(
    sheet: Sheet, first: int, data: Sequence[int], columns: Sequence[int], wanted: Sequence[Wanted]
) -> Headings:
    """`first` is the first row with numbers, `data` the usual ones, and `columns` their numbers."""
    filled = [at for at, cell in enumerate(sheet.rows[data[0]]) if cell]
    layout = _Layout(sheet, columns, filled, _counts_rows(sheet, data, filled), wanted)
    unaligned = ""
    # The first row with numbers may yet be headings, such as `grey,1,2,3`.
    for index in reversed(range(max(0, first - _MOST_TITLES), min(first + 1, data[0]))):
        over = layout.lined_up(index)
        if over is None:
            text = sheet.line(index)[:2000]
            named = sum(column.place_in(text) is not None for column in wanted)
            if named >= 2 and not unaligned and not _TITLE.search(text):
                unaligned = text
        elif not unaligned:
            if index and all(_UNIT.fullmatch(cell) for cell in over.values()):
                above = layout.lined_up(index - 1) or {}
                over = {at: f"{above.get(at, '')} {unit}".strip() for at, unit in over.items()}
            return Headings(index, over)
    return Headings(-1, dict.fromkeys(columns, ""), unaligned)


@dataclass(frozen=True)
class _Layout:
    sheet: Sheet
    columns: Sequence[int]  # those with numbers
    filled: list[int]  # those with anything
    is_counted: bool  # whether the first only numbers the rows
    wanted: Sequence[Wanted]

    def lined_up(self, index: int) -> dict[int, str] | None:
        for cells in self._placings(index):
            over = {at: cells.get(at, "").lstrip("#/! ") for at in self.columns}
            _name_numbered_readings(over)
            if sum(map(bool, over.values())) >= 2 and not any(map(is_number, over.values())):
                return over
        return None

    def _placings(self, index: int) -> Iterator[dict[int, str]]:
        """Each way to assign all the row's words to columns, the most likely first."""
        row, line = self.sheet.rows[index], self.sheet.line(index)[:2000]
        if self._keeps_its_places(row):
            yield dict(enumerate(row))
            return
        if _TITLE.search(line):
            return
        for words in _splittings(re.sub(rf"^(?:{_MARK.pattern})[\s,;|]*", "", line)):
            if any(sum(column.fits(word) for column in self.wanted) > 1 for word in words):
                continue  # two headings have been run together, as in `grey cd/m2`
            if len(words) == len(self.filled) and _is_more_than_a_title(words, self.wanted):
                yield dict(zip(self.filled, words, strict=True))
            elif len(words) == len(self.filled) - 1 and self.is_counted:  # as R and pandas write
                yield dict(zip(self.filled[1:], words, strict=True))

    def _keeps_its_places(self, row: list[str]) -> bool:
        if self.sheet.separator is None:  # a workbook's cells are always aligned
            return True
        if self.sheet.separator == " " or len(row) <= self.filled[-1]:
            return False
        if _MARK.fullmatch(row[0]) and self.filled[0] == 0:  # it may head a column of numbering
            overhangs = any(row[self.filled[-1] + 1 :])
            if len(self.filled) == len(self.wanted) or (overhangs and not self.is_counted):
                return False
        under, aside = (
            " ".join(cell for at, cell in enumerate(row) if (at in self.filled) == is_filled)
            for is_filled in (True, False)
        )
        return not any(
            column.place_in(aside) is not None and column.place_in(under) is None
            for column in self.wanted
        )


def _splittings(line: str) -> Iterator[list[str]]:
    for gap in (r"[\t;|]", ",", r"\s{2,}|\t", r'"\s+"'):
        if re.search(gap, line):
            yield [word for part in re.split(gap, line) if (word := part.strip(" \"'"))]
    for text in (_INNER_SPACE.sub("\0", line), re.sub(r"\s+(?=[(\[%])", "\0", line)):
        yield [word.replace("\0", " ").strip("\"',;") for word in text.split()]


def _is_more_than_a_title(words: list[str], wanted: Sequence[Wanted]) -> bool:
    """`Luminance measurement` has as many words as two columns, and must not swap them."""
    names_first = any(wanted[0].place_in(word) is not None for word in words)
    return names_first or all(column.place_in(words[0]) is None for column in wanted[1:])


def _counts_rows(sheet: Sheet, data: Sequence[int], filled: list[int]) -> bool:
    """Whether the first column only numbers the rows, and is not every grey in turn."""
    columns = [
        [sheet.rows[index][at] for index in data if at < len(sheet.rows[index])]
        for at in filled[:2]
    ]
    if len(filled) < 3 or not all(is_number(cell) for column in columns for cell in column):
        return False
    first, second = (np.array(parse_column(column)) for column in columns)
    if len(first) < 3 or len(second) < 3 or first[0] not in (0, 1) or any(np.diff(first) != 1):
        return False
    if len(first) not in (64, 101, 256, 1024, 4096, 65536):
        return True
    steps = np.diff(second)
    return bool(np.ptp(steps) <= 0.05 * np.abs(steps).max())


def _name_numbered_readings(over: dict[int, str]) -> None:
    """In `grey,L1,L2,L3` the last three are headings, though L1 may also be a grey."""
    numbered = [at for at, text in over.items() if is_number(text)]
    in_turn = all(re.fullmatch(f"L?{n}", over[at]) for n, at in enumerate(numbered, 1))
    if in_turn and 2 <= len(numbered) < sum(map(bool, over.values())):
        over.update({at: f"reading {n}" for n, at in enumerate(numbered, 1)})
