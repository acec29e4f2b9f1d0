"""Builds a block for MyHDL's own simulator, with its children and its wiring as processes."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from typing import Any

from myhdl._instance import _Instantiator
from myhdl._Waiter import _SignalTupleWaiter, _SignalWaiter, _Waiter

from rtl_gen.hdl.elaboration import elaborate
from rtl_gen.hdl.signals import Literal, Part, Signal, fresh, is_signal, mapped, reset_to, whole
from rtl_gen.hdl.wiring import Assign, leaves_of


@dataclass(frozen=True)
class Origin:
    """The `origin` of a simulated block: the module that it is, and how to build it again."""

    module: str
    block: Callable[..., Any]
    arguments: dict[str, Any]

    def alone(self) -> Any:
        """The same block again, on signals of its own."""
        arguments = {name: fresh(value) for name, value in self.arguments.items()}
        return simulate_block(self.block, self.module, arguments)[0]


def simulate_block(
    block: Callable[..., Any], title: str, arguments: dict[str, Any]
) -> tuple[Any, frozenset[str]]:
    """A MyHDL block, and the ports that it drives.

    A port shares the signal that it is tied to, so that no clock is late by a delta cycle. One
    that is tied to a part or a constant has a signal of its own, and a wire to it.
    """
    ties = dict(leaves_of(arguments))
    arguments = {
        name: mapped(value, lambda tie: tie if is_signal(tie) else fresh(tie))
        for name, value in arguments.items()
    }
    ports = dict(leaves_of(arguments))
    # As in the Verilog, an output does not take its reset value from the parent's signal.
    resets = {name: int(port._init) for name, port in ports.items()}
    for port in ports.values():
        reset_to(port, 0)
    top, body = elaborate(block, arguments)

    driven = [process.symdict[name] for process in top.subs for name in process.outputs]
    driven += [whole(assign.target) for assign in body.assigns]
    driven += [whole(child.ties[port]) for child in body.children for port in child.outputs]
    driven_ids = set(map(id, driven))
    outputs = frozenset(name for name, port in ports.items() if id(port) in driven_ids)
    assigns = list(body.assigns)
    for name, port in ports.items():
        if name in outputs:
            port._val, port._next = copy(port._init), copy(port._init)
        else:
            reset_to(port, resets[name])
        if port is not ties[name]:
            target, source = (ties[name], port) if name in outputs else (port, ties[name])
            assigns.append(Assign("wire", target, (source,)))

    for name, child in zip(body.instance_names(), body.children, strict=True):
        child.simulated.name = f"u_{name}"
        top.subs.append(child.simulated)
    top.subs += map(_Wire, assigns)
    top.origin = Origin(title, block, arguments)
    top.modctxt = True  # so that any block may return it
    return top, outputs


class _Wire(_Instantiator):
    """Follows one assignment. Unlike `always_comb`, it needs no source text to find its inputs."""

    name = "wire"

    def __init__(self, assign: Assign) -> None:
        self._assign = assign
        signals = (whole(tie) for tie in assign.sources if not isinstance(tie, Literal))
        self._inputs = tuple({id(signal): signal for signal in signals}.values())

    @property
    def waiter(self) -> Any:
        kinds = {0: _Waiter, 1: _SignalWaiter}
        return kinds.get(len(self._inputs), _SignalTupleWaiter)(self._follow())

    def _follow(self) -> Iterator[Any]:
        target = self._assign.target
        signal, low = whole(target), getattr(target, "low", 0)
        while True:
            value = _value(self._assign)
            if len(target) == len(signal):
                signal.next = value
            else:
                signal.next[low + len(target) : low] = value
            if not self._inputs:
                return
            yield self._inputs if len(self._inputs) > 1 else self._inputs[0]


def _value(assign: Assign) -> int:
    bits = 0
    for source in assign.sources:
        bits = bits << len(source) | _bits(source)
    if assign.kind == "any_of":
        return int(bits != 0)
    if assign.kind == "parity":
        return sum((bits & mask).bit_count() % 2 << bit for bit, mask in enumerate(assign.masks))
    return bits


def _bits(tie: Signal) -> int:
    if isinstance(tie, Literal):
        return tie.value
    low = tie.low if isinstance(tie, Part) else 0
    return int(whole(tie)) >> low & (1 << len(tie)) - 1
