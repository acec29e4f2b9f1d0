"""Traces a failed conversion back to the line of Python that caused it."""

import ast
import linecache
import re
import sys
import traceback
from collections.abc import Callable
from typing import Any

import myhdl

from rtl_gen.hdl.python_source import python_file
from rtl_gen.hdl.signals import member_prefix

# Before each statement's Verilog, until the text is final: `// <ORIGIN>12` for Python's line 12.
ORIGIN = "\x02"
ORIGIN_LINE = re.compile(rf"^ *// {ORIGIN}(\d+)\n", re.MULTILINE)

Block = Callable[..., Any]


class ConversionError(ValueError):
    def __init__(self, path: str, line: int, cause: str) -> None:
        source = linecache.getline(path, line).strip()
        super().__init__(f"{path}:{line}: {cause}\n    {source}")


class StatementError(ValueError):
    """The statement at `position` of a module's Verilog cannot be made correct."""

    def __init__(self, cause: str, verilog: str, position: int) -> None:
        super().__init__(cause)
        self.line = origin_before(verilog[:position])


def origin_before(verilog: str) -> int:
    """The Python line of the last statement in this text, or 0."""
    return int([0, *ORIGIN_LINE.findall(verilog)][-1])


def error_at_name(block: Block, names: list[str], cause: str) -> ConversionError:
    """At the block's first mention of one of these Verilog names, or else at its `def`."""
    code = block.__code__
    function = python_file(code.co_filename).functions.get(code.co_firstlineno)
    mentions = [
        (-len(name), node.lineno)
        for node in (ast.walk(function) if function else ())
        if isinstance(node, ast.Name | ast.Attribute | ast.arg)
        if (name := _verilog_name(node)) and any(_is_part(wanted, name) for wanted in names)
    ]
    line = min(mentions)[1] if mentions else getattr(function, "lineno", code.co_firstlineno)
    return ConversionError(code.co_filename, line, cause)


def _verilog_name(node: ast.AST) -> str:
    if isinstance(node, ast.Attribute):
        return member_prefix(_verilog_name(node.value)) + node.attr
    return getattr(node, "id", getattr(node, "arg", ""))


def _is_part(signal: str, holder: str) -> bool:
    """Whether the signal is `holder`, or a member of a bundle or list of that name."""
    return bool(re.fullmatch(rf"{holder}(\d*_\w+|\d*)", signal))


def _is_library(module: str) -> bool:
    package = module.partition(".")[0]
    return package in {"myhdl", "numpy", *sys.stdlib_module_names} or module.startswith(
        "rtl_gen.hdl"
    )


def located(error: Exception, block: Block, title: str) -> ConversionError:
    """Any exception from converting `block`, at the innermost line of the design that it passed."""
    is_myhdl = isinstance(error, myhdl.Error)
    words = ": ".join(filter(None, (error.kind, error.msg))) if is_myhdl else str(error)  # type: ignore[attr-defined]
    if not (words and (is_myhdl or isinstance(error, ValueError | AssertionError | Warning))):
        words = f"{type(error).__name__}: {words}".removesuffix(": ")
    cause, place = f"{title}: {' '.join(words.split())}", None
    if isinstance(error, StatementError) and error.line:
        return ConversionError(block.__code__.co_filename, error.line, cause)
    tree: Any = None
    for frame, line in traceback.walk_tb(error.__traceback__):
        path, node = frame.f_code.co_filename, frame.f_locals.get("node")
        tree = getattr(frame.f_locals.get("self"), "tree", frame.f_locals.get("tree", tree))
        if hasattr(tree, "sourcefile") and isinstance(node, ast.stmt | ast.expr):  # MyHDL's visitor
            place = tree.sourcefile, tree.lineoffset + getattr(node, "lineno", 0)
        elif not _is_library(frame.f_globals.get("__name__", "")) and linecache.getline(path, line):
            place = path, line
    if place:
        return ConversionError(*place, cause)
    return error_at_name(block, re.findall(r"\w+$", words), cause)
