"""Numbers as meters and spreadsheets print them, in any locale."""

import math
import re
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from tcon_spec.errors import InputError

_NUMBER = re.compile(
    r"""[LG]?                                   # panel makers write grey 128 as L128
    (?P<sign>[+-]?)
    (?P<digits>\d{1,3}(?:(?P<group>[.,' ])\d{3})(?:(?P=group)\d{3})*(?:(?!(?P=group))[.,]\d*)?
              |\d+[.,]?\d*|[.,]\d+)
    (?P<exponent>[eE][+-]?\d{1,3})?
    \s*(?P<unit>%|m?V(?:rms)?|cd/m\S{1,2}|nits?|fL|lx)?""",
    re.VERBOSE,
)
_LONGEST_NUMBER = 100
_HEXADECIMAL = re.compile(r"0[xX][0-9a-fA-F]{1,8}")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,020 is about one, or about a thousand
_OTHER_MARK = {".": ",", ",": "."}
_PLAIN_MARKS = str.maketrans("−–’", "--'")


def _tidy(cell: str) -> str:
    # The normal form has plain spaces, and ASCII for the full-width digits of Asian keyboards.
    return (
        unicodedata.normalize("NFKC", cell).translate(_PLAIN_MARKS).strip().lstrip("'=").strip('"')
    )


def is_number(cell: str) -> bool:
    if len(cell) > _LONGEST_NUMBER:  # the pattern's time grows as the square of the length
        return False
    cell = _tidy(cell)
    if _HEXADECIMAL.fullmatch(cell):
        return True
    match = _NUMBER.fullmatch(cell)
    # A trailing comma is a separator that was missed, as in "128, 21.5" split at spaces.
    return bool(match) and not cell.endswith(",") and math.isfinite(_value(cell, ""))


def comma_ambiguity(text: str) -> str:
    """Why a number such as 1,020 cannot be read on its own. Empty for any other text."""
    match = _NUMBER.fullmatch(_tidy(text[:_LONGEST_NUMBER]))
    digits = match["digits"] if match and not match["exponent"] else ""
    if "," not in digits or not _EITHER_WAY.fullmatch(digits):
        return ""
    return (
        f"the comma in {digits} may be a thousands separator or a decimal mark; "
        f"write {digits.replace(',', '')} or {float(digits.replace(',', '.')):g}"
    )


def check_commas(cells: Sequence[str], rows: Sequence[int]) -> None:
    """Refuse a column's 1,020, unless its other cells show which mark is the decimal one."""
    for row, cell in zip(rows, cells, strict=True):
        if "," in cell and (cause := comma_ambiguity(cell)):
            if len(_decimal_marks(cells)) == 1:
                return
            raise InputError(f"row {row}: {cause}")


def parse_column(cells: Sequence[str]) -> list[float]:
    """The values of cells that `is_number`. The column as a whole settles what 1.020 means."""
    cells = [_tidy(cell) for cell in cells]
    if decimal_marks := _decimal_marks(cells):
        groups = "".join({".", ","} - decimal_marks)
        return [_value(cell, groups) for cell in cells]
    readings = [[_value(cell, groups) for cell in cells] for groups in ("", ".,")]
    return min(readings, key=_turns)


def _decimal_marks(cells: Sequence[str]) -> set[str]:
    """Those that the cells show, or imply: 1.250.000 leaves only the comma."""
    implied = {
        other for mark, other in _OTHER_MARK.items() for cell in cells if cell.count(mark) > 1
    }
    return implied | {mark for cell in cells if (mark := _certain_decimal_mark(_tidy(cell)))}


def _certain_decimal_mark(cell: str) -> str | None:
    match = _NUMBER.fullmatch(cell)
    if not match or (_EITHER_WAY.fullmatch(match["digits"]) and not match["exponent"]):
        return None
    marks = re.findall("[.,]", match["digits"])
    return marks[-1] if marks and marks.count(marks[-1]) == 1 else None


def _value(cell: str, group_marks: str) -> float:
    match = _NUMBER.fullmatch(cell)
    if not match:
        return int(cell, 16)
    digits = match["digits"]
    mark = _certain_decimal_mark(cell)
    if mark is None and _EITHER_WAY.fullmatch(digits) and digits[-4] not in group_marks:
        mark = digits[-4]
    plain = "".join("." if char == mark else char * char.isdigit() for char in digits)
    value = float(match["sign"] + plain + (match["exponent"] or ""))
    return value / 1000 if (match["unit"] or "").startswith("mV") else value


def _turns(values: list[float]) -> int:
    rising = [after > before for before, after in pairwise(values) if after != before]
    return sum(before != after for before, after in pairwise(rising))
