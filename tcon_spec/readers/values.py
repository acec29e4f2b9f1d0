"""Turn a value from TOML, JSON or the command line into the type that its setting has."""

import math
import re
from contextlib import suppress
from types import NoneType, UnionType
from typing import Any, get_args, get_origin

from tcon_spec.errors import InputError
from tcon_spec.readers.numbers import comma_ambiguity

_TRUTHS = {"true": True, "yes": True, "on": True, "1": True}
_TRUTHS |= {"false": False, "no": False, "off": False, "0": False}


def unquoted(text: str) -> str:
    text = text.strip()
    quoted = len(text) > 1 and text[0] in "\"'“‘" and text[-1] in "\"'”’"
    return text[1:-1].strip() if quoted else text


def is_word(value: Any, *words: str) -> bool:
    return isinstance(value, str) and unquoted(value).casefold() in words


def coerce(value: Any, kind: Any) -> Any:
    if isinstance(kind, UnionType):
        if value is None or is_word(value, "auto"):
            return None
        return coerce(value, next(part for part in get_args(kind) if part is not NoneType))
    if get_origin(kind) is tuple:
        return _to_tuple(value, get_args(kind))
    if isinstance(value, str):
        value = unquoted(value)
    return {bool: to_bool, int: to_int, float: _to_float, str: _to_word}[kind](value)


def _to_tuple(value: Any, kinds: tuple[Any, ...]) -> tuple[Any, ...]:
    if isinstance(value, str):
        value = re.findall(r"[^\s,;]+", unquoted(value).strip("[]()"))
    items = value if isinstance(value, list | tuple) else [value]
    if kinds[-1] is not ... and len(items) != len(kinds):
        raise InputError(f"give {len(kinds)} values in each row, not {value!r}")
    return tuple(coerce(item, kinds[0]) for item in items)


def to_bool(value: Any) -> bool:
    if str(value).casefold() not in _TRUTHS:
        raise InputError(f"use true or false, not {value!r}")
    return _TRUTHS[str(value).casefold()]


def to_int(value: Any) -> int:
    if isinstance(value, str):
        with suppress(ValueError):
            return int(value, 0)
    _refuse_thousands(value)
    # "20.000" would pass as 20, which is seldom what was meant.
    if not re.fullmatch(r"\d+[.,]000", str(value)):
        with suppress(InputError):
            if (number := _to_float(value)).is_integer():
                return int(number)
    raise InputError(f"use a whole number, not {value!r}")


def _to_float(value: Any) -> float:
    _refuse_thousands(value)
    with suppress(ValueError, OverflowError):
        text = str(value).replace(",", ".").replace("−", "-")
        number = float(f"{text[:-1].strip()}e-2" if text.endswith("%") else text)
        if math.isfinite(number):
            return number
    raise InputError(f"use a number, not {value!r}")


def _refuse_thousands(value: Any) -> None:
    if isinstance(value, str) and (cause := comma_ambiguity(value)):
        raise InputError(cause)
    if isinstance(value, str) and re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", value):
        raise InputError(f"write {value} without thousands separators")


def _to_word(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"use a word in quotes, not {value!r}")
    return value
