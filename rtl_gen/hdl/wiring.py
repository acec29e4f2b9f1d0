"""What a block holds beside its MyHDL processes: wires, reductions, and marks on unread signals."""

import sys
from dataclasses import dataclass, field
from types import CodeType, FrameType
from typing import Any

from rtl_gen.hdl.signals import Literal, Part, Signal, is_signal, leaves, unsigned, whole


def _line_in_block() -> int:
    """The line that the running block function has reached, or 0."""
    frame: FrameType | None = sys._getframe(1) if open_bodies else None
    while frame and frame.f_code is not open_bodies[-1].code:
        frame = frame.f_back
    return frame.f_lineno if frame else 0


@dataclass(frozen=True)
class Assign:
    """`kind` is the name of the function below that made it."""

    kind: str
    target: Signal
    sources: tuple[Signal, ...]
    masks: tuple[int, ...] = ()
    line: int = field(default_factory=_line_in_block)


@dataclass(frozen=True)
class Child:
    name: str
    module: str
    ties: dict[str, Signal]
    outputs: frozenset[str]
    simulated: Any = None  # its MyHDL block, unless it is being converted
    converted: Any = None  # or else its `Converted`
    given: dict[str, Signal] = field(default_factory=dict)  # `ties`, and the signals it ignores
    line: int = field(default_factory=_line_in_block)


@dataclass
class Body:
    """What a block function has made so far."""

    code: CodeType
    is_converted: bool = False
    scope: dict[str, Any] = field(default_factory=dict)
    children: list[Child] = field(default_factory=list)
    assigns: list[Assign] = field(default_factory=list)
    ignored: list[Part] = field(default_factory=list)
    unread: list[Signal] = field(default_factory=list)
    required: list[Signal] = field(default_factory=list)
    depths: dict[int, int] = field(default_factory=dict)  # by the `id` of each memory

    def instance_names(self) -> list[str]:
        names = [child.name for child in self.children]
        return [
            f"{name}{names[:index].count(name)}" if names.count(name) > 1 else name
            for index, name in enumerate(names)
        ]

    def signal_names(self, ports: dict[str, Signal], memories: set[int]) -> dict[str, Signal]:
        """Ports first, then local names, then the first instance port that a signal is tied to."""
        scope = {name: value for name, value in self.scope.items() if id(value) not in memories}
        # A loop's variable is only the last of a list's members, so lists name theirs first.
        lists = {name: value for name, value in scope.items() if isinstance(value, list)}
        candidates = [*ports.items(), *leaves_of(lists), *leaves_of(scope)]
        for instance, child in zip(self.instance_names(), self.children, strict=True):
            candidates += [(f"{instance}_{port}", whole(tie)) for port, tie in child.ties.items()]
        named: dict[str, Signal] = {}
        seen = set()
        for name, signal in candidates:
            if is_signal(signal) and id(signal) not in seen:
                assert name not in named, f"two signals are called {name}"
                seen.add(id(signal))
                named[name] = signal
        return named


open_bodies: list[Body] = []  # the block function that is running, and those that called it


def leaves_of(scope: dict[str, Any]) -> list[tuple[str, Signal]]:
    return [leaf for name, value in scope.items() for leaf in leaves(name, value)]


def current_body() -> Body:
    if not open_bodies:
        raise RuntimeError("wiring belongs inside a function marked @module")
    return open_bodies[-1]


def memory(depth: int, width: int) -> list[Signal]:
    """The words of a RAM. Conversion needs only the first, and is much quicker without the rest."""
    body = current_body()
    words = [unsigned(width) for _ in range(1 if body.is_converted else depth)]
    body.depths[id(words)] = depth
    return words


def wire(target: Signal, *sources: Signal) -> None:
    """Drive `target` with the sources side by side, the first in the top bits."""
    assert len(target) == sum(map(len, sources)), "the widths differ"
    current_body().assigns.append(Assign("wire", target, sources))


def any_of(target: Signal, *sources: Signal) -> None:
    """Drive the flag `target` with the OR of all the sources' bits."""
    assert len(target) == 1, "any_of gives one bit"
    current_body().assigns.append(Assign("any_of", target, sources or (Literal(0, 1),)))


def parity(target: Signal, source: Signal, masks: list[int]) -> None:
    """Drive bit n of `target` with the XOR of the bits of `source` under `masks[n]`."""
    assert is_signal(target) and len(target) == len(masks), "each bit of a signal needs a mask"
    current_body().assigns.append(Assign("parity", target, (source,), tuple(masks)))


def ignore_bits(signal: Signal, count: int, low: int = 0) -> None:
    """Tell lint, and the reader, that these bits go unread on purpose, as after rounding."""
    current_body().ignored.append(Part(signal, low, count))


def required(*ports: Signal) -> None:
    """Say that these arguments must become ports. Conversion otherwise drops an unused one."""
    current_body().required += ports


def unread(*signals: Signal) -> None:
    """Say that nothing reads these signals, on purpose. Conversion checks that, both ways."""
    assert all(map(is_signal, signals)), "mark whole signals; `ignore_bits` marks a part"
    current_body().unread += signals
