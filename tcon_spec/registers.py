"""The register map of one build, read from tcon.rdl."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from systemrdl import RDLCompiler
from systemrdl.node import AddrmapNode, FieldNode, MemNode, RegNode

from tcon_spec.design import Design

RDL_PATH = Path(__file__).with_name("tcon.rdl")


@dataclass(frozen=True)
class Field:
    """`kind` is constant, reading, fault, commit, staged or immediate."""

    name: str
    low: int
    width: int
    kind: str
    bypassed: int | None

    @property
    def mask(self) -> int:
        return ((1 << self.width) - 1) << self.low


@dataclass(frozen=True)
class Register:
    name: str
    address: int
    fields: tuple[Field, ...]

    def unpack(self, word: int) -> dict[str, int]:
        return {field.name: (word & field.mask) >> field.low for field in self.fields}


@dataclass(frozen=True)
class Table:
    name: str
    address: int
    entries: int
    entry_bits: int


@dataclass(frozen=True)
class RegisterMap:
    """Only what the build holds. Any other address answers with an error."""

    registers: tuple[Register, ...]
    tables: tuple[Table, ...]

    def __getitem__(self, name: str) -> Register:
        return {register.name: register for register in self.registers}[name]


def rdl_parameters(design: Design) -> dict[str, int]:
    """The widths that a build's timing calls for."""
    raster = design.raster
    return {
        "X": raster.h_total.bit_length(),
        "Y": raster.v_total.bit_length(),
        "COUNT": max(8, raster.pixels.bit_length()),
        "FRAME": raster.frame_clocks.bit_length(),
        "BIT": max(4, design.clocks(10e-6).bit_length()),
        "WAIT": design.clocks(25e-3).bit_length(),
    }


def is_built(node: FieldNode | MemNode, blocks: frozenset[str]) -> bool:
    needs = node.get_property("needs", default=None)
    return needs is None or not blocks.isdisjoint(needs.split())


def register_map(design: Design) -> RegisterMap:
    parameters = tuple(rdl_parameters(design).items())
    return _register_map(parameters, design.blocks)


@cache
def _compiler() -> RDLCompiler:
    compiler = RDLCompiler()
    compiler.compile_file(str(RDL_PATH))
    return compiler


@cache
def _register_map(parameters: tuple[tuple[str, Any], ...], blocks: frozenset[str]) -> RegisterMap:
    top: AddrmapNode = _compiler().elaborate(parameters=dict(parameters)).top
    registers, tables = [], []
    for node in top.children():
        if isinstance(node, RegNode):
            fields = tuple(_field(field) for field in node.fields() if is_built(field, blocks))
            if fields:
                registers.append(Register(node.inst_name, node.absolute_address, fields))
        elif isinstance(node, MemNode) and is_built(node, blocks):
            size = node.get_property("mementries"), node.get_property("entry_bits")
            tables.append(Table(node.inst_name, node.absolute_address, *size))
    return RegisterMap(tuple(registers), tuple(tables))


def _field(node: FieldNode) -> Field:
    if not node.is_sw_writable:
        kind = "reading" if node.is_hw_writable else "constant"
    elif node.get_property("stickybit"):
        kind = "fault"
    elif node.get_property("hwclr"):
        kind = "commit"
    else:
        kind = "immediate" if node.get_property("immediate", default=False) else "staged"
    bypassed = node.get_property("bypassed", default=None)
    return Field(node.inst_name, node.low, node.width, kind, bypassed)
