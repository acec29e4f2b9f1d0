"""A shell that puts a register on every port of a module, and needs four pins for each clock."""

from tcon_flow.handoff.modules import Module, Port

WRAPPER = "fpga_wrapper"


def wrapper_for(module: Module) -> str:
    """Inputs come from a shift register, and all outputs fold into another.

    The module keeps its boundary, so synthesis can neither prune it nor merge its registers with
    the shell's, and its cells can be counted alone.
    """
    direct = [
        port
        for port in module.ports
        if port.is_clock or port.is_asynchronous or port.is_forwarded_clock
    ]
    pins = [f"{'output' if port.is_output else 'input'} wire {port.name}" for port in direct]
    ties = {port.name: port.name for port in direct}
    body = []
    for clock in module.clocks:
        ports = [port for port in module.ports if port.clock == clock and port not in direct]
        driven = _lay_out([port for port in ports if not port.is_output], f"{clock}_in", ties)
        taken = _lay_out([port for port in ports if port.is_output], f"{clock}_out", ties)
        pins += [f"input wire {clock}_serial_in", f"output wire {clock}_serial_out"]
        body += [
            f"reg [{driven}:0] {clock}_in;",
            f"wire [{taken - 1}:0] {clock}_out;",
            f"reg [{taken - 1}:0] {clock}_taken, {clock}_folded;",
            f"always @(posedge {clock}) begin",
            f"    {clock}_in <= {{{clock}_serial_in, {clock}_in[{driven}:1]}};",
            f"    {clock}_taken <= {clock}_out;",
            f"    {clock}_folded <= ({clock}_folded >> 1) ^ {clock}_taken;",
            "end",
            f"assign {clock}_serial_out = {clock}_folded[0];",
        ]
    connections = ", ".join(f".{port}({tie})" for port, tie in ties.items())
    body.append(f"(* keep_hierarchy *) {module.name} core ({connections});")
    return "\n".join([f"module {WRAPPER} ({', '.join(pins)});", *body, "endmodule\n"])


def _lay_out(ports: list[Port], vector: str, ties: dict[str, str]) -> int:
    """Tie the ports side by side to `vector`, and return the bits that they take."""
    low = 0
    for port in ports:
        ties[port.name] = f"{vector}[{low + port.width - 1}:{low}]"
        low += port.width
    return low
