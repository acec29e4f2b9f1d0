"""Runs a block function under MyHDL, for conversion and simulation alike."""

import ast
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from types import FrameType, SimpleNamespace
from typing import Any

import myhdl
from myhdl import _block, _instance, _util

from rtl_gen.hdl.python_source import python_file
from rtl_gen.hdl.wiring import Body, leaves_of, open_bodies


def elaborate(
    block: Callable[..., Any], arguments: dict[str, Any], is_converted: bool = False
) -> tuple[Any, Body]:
    """The MyHDL block of its own processes, its signals named as in the Verilog; and the rest."""
    body = Body(block.__code__, is_converted)
    open_bodies.append(body)
    try:
        with quick_inspection():
            top = _decorated(block)(**arguments)
    finally:
        open_bodies.pop()
    top.memdict = {name: memory for name, memory in top.memdict.items() if memory._used}
    for memory in top.memdict.values():
        memory.depth = body.depths.get(id(memory.mem), memory.depth)
    memories = {id(memory.mem) for memory in top.memdict.values()}
    top.sigdict = body.signal_names(dict(leaves_of(arguments)), memories)
    return top, body


@cache
def _decorated(block: Callable[..., Any]) -> Any:
    return myhdl.block(block)


@contextmanager
def quick_inspection() -> Iterator[None]:
    """Patches out MyHDL's reading of source text, which would take most of its time.

    For every process it calls `inspect.stack`, though it uses only frames and their functions'
    names, and it tokenises the process six times. It never uses a block's own text.
    """
    inspect, make_tree = _block.inspect, _instance._makeAST
    _block.inspect = _instance.inspect = _QUICK_INSPECT
    _instance._makeAST = _syntax_tree
    try:
        yield
    finally:
        _block.inspect = _instance.inspect = inspect
        _instance._makeAST = make_tree


def _syntax_tree(function: Callable[..., Any]) -> Any:
    """A new one each time, since MyHDL writes on it."""
    path, first = function.__code__.co_filename, function.__code__.co_firstlineno
    file = python_file(path)
    node = file.functions.get(first)
    if node is None or node.name != function.__name__ or not node.col_offset:
        return _util._makeAST(function)
    tree: Any = ast.parse("".join(["if 1:\n", *file.lines[first - 1 : node.end_lineno]]))
    tree.body, tree.sourcefile, tree.lineoffset = tree.body[0].body, path, first - 2
    return tree


def _stack() -> list[tuple[FrameType, None, None, str]]:
    records = []
    frame: FrameType | None = sys._getframe(1)
    while frame:
        records.append((frame, None, None, frame.f_code.co_name))
        frame = frame.f_back
    return records


_QUICK_INSPECT = SimpleNamespace(
    **vars(_block.inspect) | {"stack": _stack, "getsourcelines": lambda _: ([], 0)}
)
