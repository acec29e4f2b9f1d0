"""Gives the bits of a Yosys netlist the names that the Verilog declared."""

from typing import Any

# Run after `proc`: once wires are merged, a register is only one of its net's many names.
MARK_REGISTERS = "setattr -set tcon_register 1 t:$*dff* %co:+[Q] w:* %i"


def bit_names(module: dict[str, Any]) -> dict[int, str]:
    """For a module of `write_json`. A register's own name wins, then the shortest public one."""

    def preference(item: tuple[str, dict[str, Any]]) -> tuple[bool, bool, int, str]:
        name, net = item
        return bool(net["hide_name"]), "tcon_register" not in net["attributes"], len(name), name

    names: dict[int, str] = {}
    for name, net in sorted(module["netnames"].items(), key=preference):
        for index, bit in enumerate(net["bits"]):
            names.setdefault(bit, f"{name}[{index}]" if len(net["bits"]) > 1 else name)
    return names


def word_of(name: str) -> str:
    """A bit's name without its index."""
    return name.rpartition("[")[0] if name.endswith("]") else name
