"""Runs a block function under MyHDL, for conversion and simulation alike."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from types import FrameType, SimpleNamespace
from typing import Any

import myhdl
from myhdl import _block, _instance

from rtl_gen.hdl.wiring import Body, leaves_of, open_bodies


def elaborate(block: Callable[..., Any], arguments: dict[str, Any]) -> tuple[Any, Body]:
    """The MyHDL block of its own processes, its signals named as in the Verilog; and the rest."""
    decorated, body = _decorated(block), Body()
    open_bodies.append(body)
    try:
        with _quick_stack():
            top = decorated(**arguments)
    finally:
        open_bodies.pop()
    top.memdict = {name: memory for name, memory in top.memdict.items() if memory._used}
    memories = {id(memory.mem) for memory in top.memdict.values()}
    top.sigdict = body.signal_names(dict(leaves_of(arguments)), memories)
    return top, body


@cache
def _decorated(block: Callable[..., Any]) -> Any:
    return myhdl.block(block)


@contextmanager
def _quick_stack() -> Iterator[None]:
    """MyHDL calls `inspect.stack` for every process, which reads the source of every caller.

    That was most of the time of a conversion, and it uses only frames and their functions' names.
    """
    inspect = _block.inspect
    _block.inspect = _instance.inspect = SimpleNamespace(**vars(inspect) | {"stack": _stack})
    try:
        yield
    finally:
        _block.inspect = _instance.inspect = inspect


def _stack() -> list[tuple[FrameType, None, None, str]]:
    records = []
    frame: FrameType | None = sys._getframe(1)
    while frame:
        records.append((frame, None, None, frame.f_code.co_name))
        frame = frame.f_back
    return records
