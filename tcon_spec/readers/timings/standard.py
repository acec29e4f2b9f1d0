"""`WxH@rate`: a mode of the DMT and CTA tables, or else one made by CVT with reduced blanking."""

import math
import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

from tcon_spec.errors import InputError
from tcon_spec.readers.timings.mode import Mode
from tcon_spec.readers.timings.table import Table, table_of

# R asks for reduced blanking, before the rate in Linux, and after it in xrandr.
SIZE_AND_RATE = re.compile(
    r"(?P<width>\d{1,5})\s*[x×]\s*(?P<height>\d{1,5})(?P<before>[pi]|RB?)?"
    r"(?:\s*(?:[@_-]|(?<=[pi]))\s*(?P<rate>\d{1,4}(?:[.,]\d+)?)\s*(?:Hz)?\s*(?P<after>[pi]|RB?)?)?",
    re.IGNORECASE,
)

_CVT_BLANK_SECONDS = 460e-6
_CVT_MIN_BACK_PORCH = 6  # lines, as in X.Org's cvt; edid-decode has 7
_CVT_CLOCK_STEP = 250_000
_CVT_SYNC_LINES = {(4, 3): 4, (16, 9): 5, (16, 10): 6, (5, 4): 7, (15, 9): 7}  # else 10


class Standard(NamedTuple):
    body: str  # DMT or CTA
    codes: tuple[int, ...]
    rate: float  # as the standard names it
    reduced: bool
    table: Table

    @property
    def title(self) -> str:
        code = self.codes[0]
        return f"VESA DMT 0x{code:02X}" if self.body == "DMT" else f"CTA-861 VIC {code}"


@cache
def standards() -> list[Standard]:
    """Those with full blanking first."""
    found = []
    for line in Path(__file__).with_name("standard_modes.txt").read_text().splitlines():
        if not line.startswith("#"):
            body, codes, rate, kilohertz, *parts, signs = line.split()
            highs = (sign == "+" for sign in signs)
            table = table_of(1000 * int(kilohertz), list(map(int, parts)), *highs)
            numbers = tuple(int(code, 0) for code in codes.split(","))
            found.append(Standard(body, numbers, float(rate.rstrip("R")), "R" in rate, table))
    return sorted(found, key=lambda standard: standard.reduced)


def of_size(width: int, height: int) -> list[Standard]:
    return [s for s in standards() if (s.table["hactive"], s.table["vactive"]) == (width, height)]


def standard_mode(name: re.Match[str]) -> Mode:
    width, height = int(name["width"]), int(name["height"])
    rate = float((name["rate"] or "60").replace(",", "."))
    letters = f"{name['before'] or ''}{name['after'] or ''}".lower()
    if "i" in letters:
        raise InputError("interlaced modes are not supported; use a progressive one")
    if not (width and height and 1 <= rate <= 1000):
        raise InputError(f"{name[0]} needs a size of at least 1x1, and a rate of 1 to 1000 Hz")
    choices = [s for s in of_size(width, height) if s.reduced or "r" not in letters]
    table, title = _from_tables(choices, rate) or (
        cvt_reduced(width, height, rate),
        "in neither the DMT nor the CTA table, so it is made by CVT with reduced blanking",
    )
    mode = Mode(dict(table))
    mode.notes.append(
        f"{name[0]} is {title}: {table['clock-frequency'] / 1e6:g} MHz, {mode.rate:.2f} Hz"
    )
    return mode


def _from_tables(choices: list[Standard], rate: float) -> tuple[Table, str] | None:
    for standard in choices:
        if rate == standard.rate or abs(rate - (Mode(standard.table).rate or 0)) < 0.006:
            return standard.table, standard.title
    for standard in choices:
        if standard.body == "CTA" and abs(rate - standard.rate / 1.001) < 0.006:
            hertz = 1000 * round(standard.table["clock-frequency"] / 1001)
            return standard.table | {"clock-frequency": hertz}, f"{standard.title} at 1000/1001"
    return None


def cvt_reduced(width: int, height: int, rate: float) -> Table:
    """Version 1 of the standard's formula, at any rate and without rounding the width."""
    sync = next((n for (x, y), n in _CVT_SYNC_LINES.items() if width * y == height * x), 10)
    line_seconds = (1 / rate - _CVT_BLANK_SECONDS) / height
    blank = max(math.floor(_CVT_BLANK_SECONDS / line_seconds) + 1, 3 + sync + _CVT_MIN_BACK_PORCH)
    hertz = rate * (width + 160) * (height + blank)
    # The standard's step would take a tiny mode far from its rate.
    step = _CVT_CLOCK_STEP if hertz >= 20 * _CVT_CLOCK_STEP else 1000
    parts = [width, 48, 32, 80, height, 3, sync, blank - 3 - sync]
    return table_of(int(hertz // step) * step, parts, True, False)
