"""Lays out MyHDL's Verilog for a reader. Nothing here changes what it does."""

import re

from rtl_gen.hdl.constants import declaration, name_constants
from rtl_gen.hdl.errors import ORIGIN_LINE
from rtl_gen.hdl.layout import heading, lay_out
from rtl_gen.hdl.memories import mark_memories
from rtl_gen.hdl.remarks import Remarks
from rtl_gen.hdl.widths import make_widths_explicit
from tcon_spec import __version__

_PORT = re.compile(r"^(input|output) (.*?)(\w+);\n(?:(reg|wire) .*?\b\3;\n)?", re.MULTILINE)
_SIGNAL = re.compile(r"^((?:\(\*.*\*\) )?(?:reg|wire) (?:signed )?(?:\S+\] )?(\w+).*;)\n", re.M)
_LOCALPARAM = re.compile(r"^localparam (?:\S+ )?(\w+) = (\d+)'d(\d+);\n", re.MULTILINE)
_ROM_WORD = re.compile(r"^( +(?:\d+|default): data <= \d+')d(\d+);$", re.MULTILINE)
# Icarus starts a thread on every pass through a named block. Only one with variables needs a name.
_LABEL = re.compile(r"^(always .* begin): (\w+)\n(?! +(?:reg|integer) )", re.MULTILINE)


def instance(module: str, name: str, ties: dict[str, str]) -> str:
    ports = ",\n".join(f"    .{port}({tie})" for port, tie in ties.items())
    return f"\n{module} u_{name} (\n{ports}\n);"


def finish(flat: str, title: str, purpose: str, wiring: list[str], remarks: Remarks) -> str:
    """Head the module with its purpose, declare its ports in place, and add its wiring."""
    body = flat[flat.index(");\n") + 3 : flat.rindex("endmodule")]
    body = re.sub(r"\A(//.*\n)*", "", body)
    body = re.sub(r"\b(\d+)-1(?=[:\]])", lambda found: str(int(found[1]) - 1), body)
    body = make_widths_explicit(body)
    body = re.sub(r"^always @\((?!posedge|negedge).*?\)", "always @*", body, flags=re.MULTILINE)
    body = _LABEL.sub(r"\1  // \2\n", mark_memories(body))
    body = _ROM_WORD.sub(lambda word: f"{word[1]}h{int(word[2]):x};", body)
    body, constants = name_constants(body, remarks.base_of)
    for name, width, value in _LOCALPARAM.findall(body):
        base = remarks.base_of(name, int(value)) if name.isupper() else "d"
        constants[name] = declaration(name, int(value), int(width), base)
    ports = "\n".join(remarks.declared(_ports(body), indent="    "))
    body = _LOCALPARAM.sub("", _PORT.sub("", body))
    signals = sorted(_SIGNAL.findall(body), key=lambda found: remarks.rank(found[1]))
    parts = [
        heading(f"{title}: {purpose}\n\nGenerated from MyHDL by myhdl-tcon {__version__}."),
        "`timescale 1ns/1ps\n`default_nettype none",
        f"module {title} (\n{ports}\n);",
        "\n".join(remarks.declared(constants)),
        "\n".join(remarks.declared({name: line for line, name in signals})),
        _SIGNAL.sub("", body),
        "\n".join(wiring),
        "endmodule",
        "`default_nettype wire\n",
    ]
    return lay_out("\n\n".join(parts))


def without_origins(traced: str) -> str:
    return re.sub(r"\n{3,}", "\n\n", ORIGIN_LINE.sub("", traced))


def _ports(body: str) -> dict[str, str]:
    ports = _PORT.findall(body)
    return {
        name: f"{direction:<6} {kind or 'wire':<4} {size}{name}{',' * (name != ports[-1][2])}"
        for direction, size, name, kind in ports
    }
