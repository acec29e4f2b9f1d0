"""Recovers reset values as the Python writes them. MyHDL keeps only the resulting number."""

import ast
from collections.abc import Callable, Iterator
from typing import Any

from rtl_gen.hdl.python_source import python_file, statements_in


def reset_expressions(block: Callable[..., Any], scope: dict[str, Any]) -> dict[int, str]:
    """By signal `id`, each non-zero reset value that is a named number, a sum or a difference.

    A name is marked as `99@name`, for `name_constants`. `scope` has the block's local names.
    """
    function = python_file(block.__code__.co_filename).functions.get(block.__code__.co_firstlineno)
    names, found = block.__globals__ | scope, {}
    for target, value in _resets(function):
        if "@" in (text := _marked(value, names)) and getattr(target, "id", "") in (*scope, ""):
            signal, number = (eval(ast.unparse(node), names) for node in (target, value))
            # A name may have been bound again since the signal was declared.
            if number and len(signal) > 1 and signal._init == number % (1 << len(signal)):
                found[id(signal)] = text
    return found


def _resets(function: ast.FunctionDef | None) -> Iterator[tuple[ast.expr, ast.expr]]:
    """The signal and the value of each `signal = unsigned(width, value)` and `reset_to`."""
    for statement in statements_in(function):
        match statement:
            case ast.Expr(ast.Call(ast.Name("reset_to"), [target, value])):
                yield target, value
            case ast.Assign([left], right):
                sides = (getattr(side, "elts", [side]) for side in (left, right))
                for target, call in zip(*sides, strict=False):
                    match target, call:
                        case ast.Name(), ast.Call(ast.Name("unsigned"), [_, value]):
                            yield target, value


def _marked(node: ast.expr, names: dict[str, Any]) -> str:
    """Empty for any other kind of expression."""
    match node:
        case ast.Constant(int(number)):
            return str(int(number))
        case ast.Name(name) if type(names.get(name)) is int and names[name] >= 0:
            return f"{names[name]}@{name}"
        case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
            sides = [_marked(side, names) for side in (left, right)]
            sign = " + " if isinstance(operator, ast.Add) else " - "
            return f"({sign.join(sides)})" if all(sides) else ""
    return ""
