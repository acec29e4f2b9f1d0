"""The modes that a file offers, not yet checked, and the choice of one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from tcon_spec.errors import InputError
from tcon_spec.names import find_name
from tcon_spec.readers.timings.table import COUNTS, UNSUPPORTED_SCANS, Table

MAX_MODES = 4096
_MOST_LISTED = 6
_SIZE_AND_RATE = re.compile(r"(\d{1,5})[x×](\d{1,5})(?:@(\d{1,4}(?:\.\d+)?)(?:Hz)?)?", re.I)


@dataclass
class Mode:
    table: Table
    names: tuple[str, ...] = ()  # for FILE:NAME, the most specific first
    rank: tuple[int, ...] = ()  # with no name the lowest is taken, and a tie is refused
    reason: str = ""  # for its rank, as in "the native mode"
    link: dict[str, Any] = field(default_factory=dict)  # settings of [video]
    backlight: dict[str, Any] = field(default_factory=dict)  # settings of [backlight]
    notes: list[str] = field(default_factory=list)
    problem: str = ""  # why this mode cannot be used
    alternatives: str = ""  # ends any error about it, by listing the usable modes
    origin: str = ""  # the file, if there is one
    describes_link: bool = False  # whether its format could have named a mapping

    @property
    def rate(self) -> float | None:
        counts = [self.table.get(name) for name in COUNTS]
        numbers = [count for count in counts if isinstance(count, int)]
        if len(numbers) < len(counts):
            return None
        pixels = sum(numbers[1:5]) * sum(numbers[5:])
        return numbers[0] / pixels if pixels > 0 else None

    @property
    def size(self) -> str:
        return f"{self.table.get('hactive', '?')}x{self.table.get('vactive', '?')}"[:40]

    @property
    def is_usable(self) -> bool:
        return not self.problem and not any(map(self.table.get, UNSUPPORTED_SCANS))

    def __str__(self) -> str:
        return f"{self.size}@{round(self.rate, 2):g}" if self.rate else self.size


def check_mode_count(count: int) -> None:
    if count > MAX_MODES:
        raise InputError(f"a file may have up to {MAX_MODES} modes; copy out the one you want")


def choose_mode(modes: Sequence[Mode], name: str | None) -> Mode:
    """The mode of that name, size or number, or else the file's own first choice."""
    check_mode_count(len(modes))
    modes = sorted(modes, key=lambda mode: mode.rank)
    best = _best(modes, name)
    if not best:
        raise InputError(f"it has no mode {name!r}; the choices are {_listed(modes, modes)}")
    if len(best) > 1:
        raise InputError(
            f"it has {len(best)} different modes{f' called {name}' if name else ''}; "
            f"choose one with FILE:NAME, from {_listed(best, modes)}"
        )
    chosen = best[0]
    others = [mode for mode in _distinct([chosen, *modes])[1:] if mode.is_usable]
    if others:
        chosen.alternatives = f"; FILE:NAME chooses another mode, from {_listed(others, modes)}"
    unchosen = _distinct([chosen, *_called(modes, name)])[1:]
    if unchosen:
        reason = f", {chosen.reason}" if chosen.reason else ""
        chosen.notes.insert(
            0,
            f"took {_listed([chosen], modes)}{reason}; "
            f"FILE:NAME chooses another, from {_listed(unchosen, modes)}",
        )
    return chosen


def _called(modes: Sequence[Mode], name: str | None) -> list[Mode]:
    if name is None:
        return list(modes)
    if named := [mode for mode in modes if name in mode.names]:
        return named
    if named := [mode for mode in modes if find_name(name, mode.names)]:
        return named
    if re.fullmatch(r"[1-9][0-9]{0,3}", name):
        return list(modes[int(name) - 1 : int(name)])
    if not (match := _SIZE_AND_RATE.fullmatch(name)):
        return []
    sized = [mode for mode in modes if mode.size == f"{match[1]}x{match[2]}"]
    if not match[3]:
        return sized
    misses = [abs((mode.rate or 0) - float(match[3])) for mode in sized]
    # A whole rate stands for those near it, as 60 does for 59.94.
    allowed = 0.011 if "." in match[3] else min([*misses, 0.99]) + 0.011
    return [mode for mode, miss in zip(sized, misses, strict=True) if miss <= allowed]


def _best(modes: Sequence[Mode], name: str | None) -> list[Mode]:
    called = _called(modes, name)
    return _distinct([mode for mode in called if mode.rank == called[0].rank])


def _distinct(modes: Sequence[Mode]) -> list[Mode]:
    firsts: dict[str, Mode] = {}
    for mode in modes:
        firsts.setdefault(repr((sorted(mode.table.items()), mode.link, mode.problem)), mode)
    return list(firsts.values())


def _listed(some: Sequence[Mode], modes: Sequence[Mode]) -> str:
    """List each mode by a name that selects it unambiguously."""
    some, words = _distinct(some), []
    for mode in some[:_MOST_LISTED]:
        number = next(at for at, other in enumerate(modes, 1) if other is mode)
        names = (*mode.names, str(mode))
        name = next((name for name in names if _best(modes, name) == [mode]), str(number))
        words.append(name if name == str(mode) else f"{name} ({mode})")
    more = len(some) - _MOST_LISTED
    return ", ".join(words) + (f" and {more} more" if more > 0 else "")
