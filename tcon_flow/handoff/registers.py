"""One build's registers: SystemRDL with its reset values, and what PeakRDL makes of that."""

import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from peakrdl_ipxact import IPXACTExporter
from peakrdl_markdown import MarkdownExporter
from systemrdl import RDLCompiler
from systemrdl.node import AddrmapNode, FieldNode, Node

from tcon_flow.handoff.header import c_header
from tcon_spec import __version__
from tcon_spec.design import Design
from tcon_spec.programming import field_values
from tcon_spec.rdl import elaborate
from tcon_spec.registers import Field, Register, Table, rdl_parameters, register_map

_STAGED = "Shadow register: takes effect after control.commit."
_IN_ORDER = "Write every entry in order from the first, then commit."


@dataclass(frozen=True)
class Described:
    """A build's register map, beside the words and properties that tcon.rdl has for it."""

    design: Design
    top: AddrmapNode

    @classmethod
    def of(cls, design: Design) -> "Described":
        return cls(design, elaborate(rdl_parameters(design)))

    def node(self, *names: str) -> Node:
        found = self.top.find_by_path(".".join(names))
        assert found is not None
        return found

    def text(self, *names: str) -> str:
        return str(self.node(*names).get_property("desc"))


def register_files(design: Design) -> dict[str, str]:
    described = Described.of(design)
    with tempfile.TemporaryDirectory() as scratch:
        rdl = Path(scratch, "tcon.rdl")
        # The IP-XACT exporter drops a memory that stands among registers.
        rdl.write_text("\n".join(_rdl_lines(described, _as_registers)), encoding="utf-8")
        ipxact = IPXACTExporter(vendor="myhdl-tcon", library="ip", version=__version__)
        ipxact.export(_compiled(rdl), f"{scratch}/tcon.xml")
        rdl.write_text("\n".join(_rdl_lines(described, _as_memory)), encoding="utf-8")
        top = _compiled(rdl)
        Path(scratch, "tcon.h").write_text(
            c_header(top, described.top, register_map(design)), "utf-8"
        )
        MarkdownExporter().export(top, f"{scratch}/registers.md")
        return {path.name: path.read_text("utf-8") for path in sorted(Path(scratch).iterdir())}


def _compiled(path: Path) -> AddrmapNode:
    compiler = RDLCompiler()
    compiler.compile_file(str(path))
    return compiler.elaborate().top


def _rdl_lines(described: Described, spell: Callable[[Table, str], list[str]]) -> Iterator[str]:
    """Standard SystemRDL: no parameters, no properties of our own, and only what is built."""
    layout, values = register_map(described.design), field_values(described.design)
    yield f"// The registers of this build, with its reset values. From myhdl-tcon {__version__}."
    yield "addrmap tcon {"
    yield f'    name = "{described.top.get_property("name")}";'
    yield "    default regwidth = 32;"
    for register in layout.registers:
        yield ""
        yield "    reg {"
        yield f'        name = "{described.text(register.name)}";'
        for field in register.fields:
            reset = values.get(register.name, {}).get(field.name)
            yield f"        {_field(described, register, field, reset)}"
        yield f"    }} {register.name} @ {register.address:#05x};"
    for table in layout.tables:
        text = described.text(table.name).removesuffix(".")
        yield ""
        yield from spell(table, f'desc = "{text}. {_IN_ORDER}";')
    yield "};\n"


def _field(described: Described, register: Register, field: Field, reset: int | None) -> str:
    node = described.node(register.name, field.name)
    assert isinstance(node, FieldNode)
    text = described.text(register.name, field.name).removesuffix(".") + "."
    properties = [f'desc = "{text} {_STAGED}"' if field.kind == "shadow" else f'desc = "{text}"']
    for name in ("sw", "hw", "onwrite"):
        if value := node.get_property(name):
            properties.append(f"{name} = {value.name}")
    properties += [name for name in ("hwclr", "stickybit") if node.get_property(name)]
    if (reset := node.get_property("reset", default=reset)) is not None:
        properties.append(f"reset = {reset:#x}")
    bits = f"[{field.low + field.width - 1}:{field.low}]"
    return f"field {{ {'; '.join(properties)}; }} {field.name}{bits};"


def _as_memory(table: Table, desc: str) -> list[str]:
    return [
        "    external mem {",
        f"        {desc}",
        f"        sw = w; mementries = {table.entries}; memwidth = 32;",
        f"        reg {{ {_entry(table)} }} entry[{table.entries}];",
        f"    }} {table.name} @ {table.address:#06x};",
    ]


def _as_registers(table: Table, desc: str) -> list[str]:
    place = f"{table.name}[{table.entries}] @ {table.address:#x}"
    return [f"external reg {{ {desc} {_entry(table)} }} {place};"]


def _entry(table: Table) -> str:
    return f"field {{ sw = w; hw = r; }} value[{table.entry_bits - 1}:0];"
