"""Select a table's columns: by the user's choice, by heading, or by order."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from tcon_spec.curves import Reals
from tcon_spec.errors import InputError
from tcon_spec.names import find_name
from tcon_spec.readers.tables.headings import Headings, Wanted

# Readings of one thing differ by no more than a share of their mean plus a share of its range.
_AGREEMENT = (0.06, 0.01)
_NUMBERING = re.compile(r"n[or]\.?|index|id|row|sample(_id)?", re.IGNORECASE)

Picks = list[list[int]]  # for each wanted column, those that are averaged to make it


def pick_columns(
    headings: Headings,
    wanted: Sequence[Wanted],
    choice: str | None,
    values_of: Callable[[int], Reals],
) -> tuple[Picks, bool]:
    """The columns, and whether anything but their order told them apart."""
    free = dict(headings.over)
    chosen = _named_by_user(choice, free, wanted) if choice else {}
    for rank in range(max(len(column.headings) for column in wanted)):
        for column in wanted:
            if column not in chosen and rank < len(column.headings):
                pattern = re.compile(column.headings[rank], re.IGNORECASE)
                matches = [at for at, text in free.items() if pattern.search(text)]
                if len(matches) == 1:
                    chosen[column] = matches
                    del free[matches[0]]
    if choice and wanted[0] not in chosen and free:
        chosen[wanted[0]] = [min(free)]
    is_pair = len(wanted) == 2
    if is_pair and wanted[1] not in chosen and len(free) > len(wanted) - len(chosen):
        first = None if chosen else next(iter(free))
        if repeats := _repeated_readings(free, first, wanted[1], values_of):
            chosen[wanted[1]] = repeats
            free = {at: text for at, text in free.items() if at not in repeats}
    if len(chosen) < len(wanted) and len(free) != len(wanted) - len(chosen):
        raise _cannot_tell(headings, wanted)
    if headings.unaligned and not chosen:
        places = [column.place_in(headings.unaligned) for column in wanted]
        mentioned = [place for place in places if place is not None]
        # A column that ends at 255 holds the grey levels, in either order.
        whites = sum(values_of(at).max() == 255 for at in free)
        is_plain = wanted[1].name == "luminance" and whites == 1
        if mentioned != sorted(mentioned) and not is_plain:
            raise _cannot_tell(headings, wanted)
    rest = iter(free)
    picks = [chosen.get(column) or [next(rest)] for column in wanted]
    for column, (at, *_) in zip(wanted[1:], picks[1:], strict=True):
        if chosen and column not in chosen and _NUMBERING.fullmatch(headings.over[at]):
            raise InputError(
                f"it has no {column.name}: {describe([at], headings)} numbers the rows"
            )
    return picks, bool(chosen)


def describe(columns: Sequence[int], headings: Headings) -> str:
    named = [
        f"{at + 1} ({headings.over[at][:30]})" if headings.over[at] else str(at + 1)
        for at in columns[:8]
    ]
    if len(columns) == 1:
        return f"column {named[0]}"
    return f"columns {', '.join(named)}" + (", ..." if len(columns) > 8 else "")


def _named_by_user(
    choice: str, free: dict[int, str], wanted: Sequence[Wanted]
) -> dict[Wanted, list[int]]:
    """`FILE:3` or `FILE:Lv` names the last columns, `FILE:1,3` all, and `2+3` is a mean."""
    parts = [choice] if choice in free.values() else choice.split(",")
    if len(parts) not in (len(wanted) - 1, len(wanted)):
        names = ",".join(column.name.upper() for column in wanted)
        raise InputError(f"name the columns as FILE:{names}, and not as {choice!r}")
    every = Headings(-1, dict(free))
    chosen: dict[Wanted, list[int]] = {}
    for column, part in zip(wanted[-len(parts) :], parts, strict=True):
        chosen[column] = []
        for name in [part] if part in free.values() else part.split("+"):
            found = [at for at, text in free.items() if text == name.strip()]
            found = found or [at for at, text in free.items() if text and find_name(name, [text])]
            found = found or [at for at in free if str(at + 1) == name.strip()]
            if len(found) != 1:
                raise InputError(
                    f"{name!r} does not name one unused column of numbers; "
                    f"it has {describe(list(every.over), every)}"
                )
            chosen[column] += found
            del free[found[0]]
    return chosen


def _repeated_readings(
    free: dict[int, str], first: int | None, wanted: Wanted, values_of: Callable[[int], Reals]
) -> list[int]:
    """Columns whose headings differ only in a number, and whose values agree."""
    alike = defaultdict(list)
    for at, text in free.items():
        if text or at != first:
            alike[re.sub(r"\d+(st|nd|rd|th)?|[\s._#-]", "", text.casefold())].append(at)
    groups = [group for group in alike.values() if len(group) > 1]
    groups = [g for g in groups if wanted.place_in(free[g[0]]) is not None] or groups
    if len(groups) != 1:
        return []
    readings = np.array([values_of(at) for at in groups[0]])
    mean = readings.mean(axis=0)
    allowed = _AGREEMENT[0] * np.abs(mean) + _AGREEMENT[1] * np.ptp(mean)
    return groups[0] if (np.ptp(readings, axis=0) <= allowed).all() else []


def _cannot_tell(headings: Headings, wanted: Sequence[Wanted]) -> InputError:
    names = ", ".join(column.name for column in wanted)
    example = ",".join(str(at + 1) for at in list(headings.over)[: len(wanted)])
    cause = (
        f", since {headings.unaligned[:60]!r} does not line up with them"
        if headings.unaligned
        else ""
    )
    commas = "; with decimal commas, separate the columns by semicolons" * (
        "," in headings.unaligned
    )
    return InputError(
        f"cannot tell which of {describe(list(headings.over), headings)} to use{cause}; "
        f"give them the headings {names}, or name them in that order, as in FILE:{example}{commas}"
    )
