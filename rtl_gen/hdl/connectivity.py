"""Checks that each signal of a block is both driven and read."""

from collections.abc import Iterator

import myhdl

from rtl_gen.hdl.errors import Block, error_at_name
from rtl_gen.hdl.signals import Signal, whole
from rtl_gen.hdl.wiring import Body, Child


def check_driven(
    block: Block, title: str, signals: dict[str, Signal], ports: dict[str, Signal], body: Body
) -> None:
    """An output that a block forgets to drive is only noticed here, in a block above it."""
    required = set(map(id, body.required))
    for name, signal in signals.items():
        is_needed = id(signal) in required and not signal.read if name in ports else signal.read
        if signal.driven or not is_needed or isinstance(signal, myhdl.Constant):
            continue
        if suspects := list(_ignoring(body, signal)):
            child, port = max(suspects, key=lambda suspect: _looks_like_output(*suspect))
            cause = f"{child.module}: `{port}` is not driven, but {title} needs it as `{name}`"
            raise error_at_name(child.converted.block, [port], cause)
        raise error_at_name(block, [name], f"{title}: `{name}` is not driven")


def _ignoring(body: Body, signal: Signal) -> Iterator[tuple[Child, str]]:
    """The innermost instances that are given the signal, and neither read nor drive it."""
    for child in body.children:
        for port in (port for port, tie in child.given.items() if whole(tie) is signal):
            inner = list(_ignoring(child.converted.body, child.converted.arguments[port]))
            yield from inner or [(child, port)] * (port not in child.ties)


def _looks_like_output(child: Child, port: str) -> bool:
    """Whether the instance reads nothing else of the same bundle."""
    bundle = port.partition("_")[0]
    return all(name in child.outputs for name in child.ties if name.startswith(f"{bundle}_"))


def checked_unread(
    block: Block, title: str, signals: dict[str, Signal], ports: dict[str, Signal], body: Body
) -> dict[str, Signal]:
    """The signals that are driven and never read, which must be exactly those marked `unread`."""
    marked = set(map(id, body.unread))
    found = {
        name: signal
        for name, signal in signals.items()
        if signal.driven and not signal.read and name not in ports
    }
    if unmarked := [name for name, signal in found.items() if id(signal) not in marked]:
        cause = f"nothing reads {', '.join(unmarked)}; connect it, or mark it with `unread`"
        raise error_at_name(block, unmarked, f"{title}: {cause}")
    if in_use := [
        name
        for name, signal in signals.items()
        if id(signal) in marked and (signal.read or name in ports)
    ]:
        cause = f"{', '.join(in_use)} is marked `unread`, but is read or a port"
        raise error_at_name(block, in_use, f"{title}: {cause}")
    return found
