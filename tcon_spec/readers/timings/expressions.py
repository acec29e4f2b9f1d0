"""Whole-number expressions as C and devicetree write them."""

import operator
import re
from collections.abc import Callable

_MAX_DEPTH = 32
_MAX_TOKENS = 1000
_TOKEN = re.compile(r"\w+|<<|>>|[<>=!]=|&&|\|\||\S")
_LITERAL = re.compile(r"(0[xX][0-9a-fA-F]{1,16}|0[0-7]{0,22}|[1-9][0-9]{0,19})[uUlL]{0,3}")


def _divide(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


# From the loosest to the tightest.
_LEVELS: tuple[dict[str, Callable[[int, int], int]], ...] = (
    {"||": lambda left, right: bool(left or right)},
    {"&&": lambda left, right: bool(left and right)},
    {"|": operator.or_},
    {"^": operator.xor},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge},
    {"<<": lambda left, right: left << min(right, 64), ">>": operator.rshift},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": _divide, "%": lambda left, right: left - right * _divide(left, right)},
)
_BINARY = {sign: (rank, act) for rank, level in enumerate(_LEVELS) for sign, act in level.items()}
_UNARY: dict[str, Callable[[int], int]] = {
    "-": operator.neg,
    "+": operator.pos,
    "~": operator.invert,
    "!": operator.not_,
}


def evaluate(text: str) -> int | None:
    """None if it is not an expression of numbers alone."""
    values = _values(text, as_cells=False)
    return values[0] if values and len(values) == 1 else None


def evaluate_cells(text: str) -> list[int] | None:
    """What stands between devicetree's < and >: numbers, and expressions in brackets."""
    return _values(text, as_cells=True)


def _values(text: str, as_cells: bool) -> list[int] | None:
    tokens, values = _TOKEN.findall(text)[::-1], []
    if len(tokens) > _MAX_TOKENS:
        return None
    try:
        while tokens:
            values.append(_operand(tokens, 0) if as_cells else _expression(tokens, 0, 0))
    except (ValueError, IndexError, ZeroDivisionError):
        return None
    return values


def _expression(tokens: list[str], loosest: int, depth: int) -> int:
    value = _operand(tokens, depth)
    while tokens and tokens[-1] in _BINARY and _BINARY[tokens[-1]][0] >= loosest:
        rank, act = _BINARY[tokens.pop()]
        value = int(act(value, _expression(tokens, rank + 1, depth + 1)))
        if abs(value) >> 64:
            raise ValueError
    if not loosest and tokens[-1:] == ["?"]:
        tokens.pop()
        if_true = _expression(tokens, 0, depth + 1)
        _expect(tokens, ":")
        if_false = _expression(tokens, 0, depth + 1)
        return if_true if value else if_false
    return value


def _operand(tokens: list[str], depth: int) -> int:
    token = tokens.pop()
    if depth > _MAX_DEPTH:
        raise ValueError
    if token in _UNARY:
        return int(_UNARY[token](_operand(tokens, depth + 1)))
    if token == "(":
        value = _expression(tokens, 0, depth + 1)
        _expect(tokens, ")")
        return value
    if not (literal := _LITERAL.fullmatch(token)):
        raise ValueError
    return int(literal[1], 8 if re.fullmatch(r"0\d+", literal[1]) else 0)


def _expect(tokens: list[str], token: str) -> None:
    if tokens.pop() != token:
        raise ValueError
