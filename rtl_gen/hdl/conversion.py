"""Converts one block alone, to a Verilog module that instantiates its children.

MyHDL flattens a design, names signals by whichever scope it meets first, and orders some lists by
hash. So the names, the port list and those orders are set here, through its private attributes;
that is why its version is pinned.
"""

import inspect
import re
import tempfile
import warnings
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import myhdl
from myhdl.conversion._toVerilog import _ToVerilogConvertor

from rtl_gen.hdl import text
from rtl_gen.hdl.connectivity import check_driven, checked_unread
from rtl_gen.hdl.elaboration import elaborate, quick_inspection
from rtl_gen.hdl.errors import Block, ConversionError
from rtl_gen.hdl.processes import annotate
from rtl_gen.hdl.remarks import Remarks
from rtl_gen.hdl.resets import reset_expressions
from rtl_gen.hdl.signals import Literal, Part, Signal, StateRegister, fresh, whole
from rtl_gen.hdl.wiring import Body, leaves_of
from rtl_gen.hdl.wiring_text import is_process, wiring_lines

_INNER_NAME = re.compile(r"(?m)(?:^ +(?:reg|integer) (?:.*\] )?| begin: )(\w+);?$")


@dataclass(frozen=True)
class Converted:
    block: Block
    traced: str  # the Verilog, with each statement's line in the Python
    is_output: dict[str, bool]  # for each port
    names: list[str]  # of its signals, variables and processes
    arguments: dict[str, Signal]  # the ports, and the signals that it ignores
    body: Body

    @cached_property
    def verilog(self) -> str:
        return text.without_origins(self.traced)


def convert_block(block: Block, title: str, arguments: dict[str, Any]) -> Converted:
    arguments = {name: fresh(value) for name, value in arguments.items()}
    ports = dict(leaves_of(arguments))
    top, body = elaborate(block, arguments, is_converted=True)
    name_of = {id(signal): name for name, signal in top.sigdict.items()}
    _mark_wiring(body, title)
    for process in top.subs:
        if hasattr(process, "sigregs"):
            process.sigregs.sort(key=lambda signal: name_of[id(signal)])
            _mark(process.reset)
        for trigger in process.senslist:
            if hasattr(trigger, "sig"):
                _mark(trigger.sig)
    is_output, resets = {}, _reset_texts(top, name_of, reset_expressions(block, body.scope))

    def settle_ports() -> None:
        """MyHDL calls this once it knows what is read and driven, before it writes."""
        top.argdict = {name: port for name, port in ports.items() if port.driven or port.read}
        top.argnames = list(top.argdict)
        is_output.update({name: bool(port.driven) for name, port in top.argdict.items()})
        check_driven(block, title, top.sigdict, ports, body)
        for name, signal in checked_unread(block, title, top.sigdict, ports, body).items():
            name_of[id(signal)] = signal._name = f"{name}_unused"
            signal.read = True

    top._inferInterface = settle_ports
    flat = _run_converter(top, title)
    for register, value in resets.items():  # a process's reset comes before all else in it
        flat = re.sub(rf"(?m)^( +{register} <= )\S+;", rf"\g<1>{value};", flat, count=1)
    remarks, purpose = Remarks(block), inspect.getdoc(block) or ""
    wiring = wiring_lines(body, name_of, remarks)
    traced = text.finish(flat, title, purpose, wiring, remarks)
    names = [*name_of.values(), *_INNER_NAME.findall(flat)]
    return Converted(block, traced, is_output, names, ports, body)


def _reset_texts(top: Any, name_of: dict[int, str], written: dict[int, str]) -> dict[str, str]:
    """By register, the reset values that have names. A first state's name is then declared."""
    found = {}
    for process in top.subs:
        for signal in process.sigregs if getattr(process, "reset", None) is not None else ():
            is_state = isinstance(signal, StateRegister) and id(signal.first) in name_of
            if is_state and signal._init == signal.first:
                _mark(signal.first)
                found[name_of[id(signal)]] = name_of[id(signal.first)]
            elif id(signal) in written:
                found[name_of[id(signal)]] = written[id(signal)]
    return found


def _mark_wiring(body: Body, title: str) -> None:
    """Tell MyHDL what is driven and read outside its processes."""
    uses: list[tuple[Signal, str | None, int]] = []
    for assign in body.assigns:
        uses += [(assign.target, "reg" if is_process(assign) else "wire", assign.line)]
        uses += [(source, None, assign.line) for source in assign.sources]
    for child in body.children:
        for port, tie in child.ties.items():
            uses += [(tie, "wire" if port in child.outputs else None, child.line)]
    for tie, driven, line in uses:
        try:
            _mark(tie, driven)
        except AssertionError as error:
            raise ConversionError(body.code.co_filename, line, f"{title}: {error}") from error


def _mark(tie: Signal, driven: str | None = None) -> None:
    if isinstance(tie, Literal):
        assert not driven, "an output is tied to a constant"
        return
    signal = whole(tie)
    signal._markUsed()
    if driven:
        assert isinstance(tie, Part) or not signal.driven, "a signal has two drivers"
        signal.driven = driven
    else:
        signal.read = True


class _Converter(_ToVerilogConvertor):  # type: ignore[misc]
    def _convert_filter(self, *analysed: Any) -> None:
        """MyHDL's hook between analysing and writing."""
        *_, processes = analysed
        for process in processes:
            annotate(process)


def _run_converter(top: Any, title: str) -> str:
    converter = _Converter()
    scratch = _scratch().name
    with warnings.catch_warnings():
        warnings.simplefilter("error", myhdl.ToVerilogWarning)
        converter.name, converter.directory = title, scratch
        myhdl.toVerilog.no_testbench = True  # MyHDL reads this one from its own converter
        with quick_inspection():
            converter(top)
        return Path(scratch, f"{title}.v").read_text()


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    """One for all modules, which goes when Python ends."""
    return tempfile.TemporaryDirectory(prefix="tcon-")
