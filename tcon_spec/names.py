"""Names as people type them, and what to say when one is unknown."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

from tcon_spec.errors import InputError


def _plain(name: str) -> str:
    name = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s_–-]", "", name).replace("colour", "color")


def find_name(typed: str, names: Iterable[str]) -> str | None:
    """The name that differs from `typed` only in case, spaces, hyphens and underscores."""
    return next((name for name in names if _plain(name) == _plain(typed)), None)


def nearest_name(typed: str, names: Iterable[str]) -> str | None:
    by_spelling = {_plain(name): name for name in names}
    close = get_close_matches(_plain(typed), by_spelling, n=1)
    return by_spelling[close[0]] if close else None


def choose_name(typed: str, names: Iterable[str], what: str) -> str:
    """Like `find_name`, but an unknown name is refused, with the nearest and all the others."""
    names = list(names)
    if found := find_name(typed, names):
        return found
    nearest = nearest_name(typed, names)
    guess = f"did you mean {nearest}? The" if nearest else "the"
    raise InputError(f"unknown {what} {typed!r}; {guess} choices are {', '.join(names)}")
