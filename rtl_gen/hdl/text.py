"""Lays out MyHDL's Verilog for a reader. Nothing here changes what it does."""

import re

from rtl_gen.hdl.memories import mark_memories
from rtl_gen.hdl.widths import make_widths_explicit

_PORT = re.compile(r"^(input|output) (.*?)(\w+);\n(?:(reg|wire) .*?\b\3;\n)?", re.MULTILINE)


def instance(module: str, name: str, ties: dict[str, str]) -> str:
    ports = ",\n".join(f"    .{port}({tie})" for port, tie in ties.items())
    return f"\n{module} u_{name} (\n{ports}\n);"


def finish(flat: str, title: str, purpose: str, wiring: list[str]) -> str:
    """Head the module with its purpose, declare its ports in place, and add its wiring."""
    body = flat[flat.index(");\n") + 3 : flat.rindex("endmodule")]
    body = re.sub(r"\A(//.*\n)*", "", body)
    body = re.sub(r"\b(\d+)-1(?=[:\]])", lambda found: str(int(found[1]) - 1), body)
    body = make_widths_explicit(body)
    body = re.sub(r"^always @\((?!posedge|negedge).*?\)", "always @*", body, flags=re.MULTILINE)
    body = mark_memories(body)
    ports = ",\n".join(
        f"    {direction:<6} {kind or 'wire':<4} {size}{name}"
        for direction, size, name, kind in _PORT.findall(body)
    )
    heading = [f"{title}: {purpose}", "", "Generated from MyHDL by myhdl-tcon."]
    comment = "\n".join(f"// {line}".rstrip() for line in "\n".join(heading).splitlines())
    parts = [
        comment,
        "`timescale 1ns/1ps\n`default_nettype none",
        f"module {title} (\n{ports}\n);",
        _PORT.sub("", body),
        "\n".join(wiring),
        "endmodule",
        "`default_nettype wire\n",
    ]
    return re.sub(r"\n{3,}", "\n\n", "\n\n".join(parts))
