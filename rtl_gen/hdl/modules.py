"""Converts each block alone, and joins the results into a hierarchy.

MyHDL flattens a design, names signals by whichever scope it meets first, and orders some lists by
hash. So the names, the port list and those orders are set here, through its private attributes;
that is why its version is pinned.
"""

import inspect
import sys
import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, wraps
from pathlib import Path
from typing import Any, TypeAlias

import myhdl
from myhdl._instance import _Instantiator

from rtl_gen.hdl import text
from rtl_gen.hdl.signals import Literal, Part, Signal, fresh, is_signal, leaves, shape

Instances: TypeAlias = list[Any]


@dataclass
class _Converted:
    name: str
    is_output: dict[str, bool]


@dataclass
class _Body:
    """What a block function has made so far, beside its MyHDL processes."""

    names: dict[str, Any] = field(default_factory=dict)
    children: list[tuple[str, _Converted, dict[str, Signal]]] = field(default_factory=list)
    assigns: list[tuple[Signal, str, tuple[Signal, ...]]] = field(default_factory=list)
    ignored: list[Part] = field(default_factory=list)


_bodies: list[_Body] = []
_converted: dict[Any, _Converted] = {}
_verilog: dict[str, str] = {}


def module(block: Any = None, *, variant: Callable[..., str] | None = None) -> Any:
    """Make a block function the Verilog module `tcon_<name>`, which a call then instantiates.

    Signals and bundles become ports, and any other argument is a hashable parameter. Where one
    build needs a block in several shapes, `variant` gets the arguments by name and returns a
    suffix for the module's name; a call may also pass `variant=`, and `name=` for the instance.
    """
    if block is None:
        return partial(module, variant=variant)
    default_variant, block_name = variant, block.__name__.lstrip("_")

    @wraps(block)
    def instantiate(*args: Any, name: str = "", variant: str = "", **kwargs: Any) -> None:
        bound = inspect.signature(block).bind(*args, **kwargs)
        bound.apply_defaults()
        arguments = dict(bound.arguments)
        suffix = variant or (default_variant(**arguments) if default_variant else "")
        key = (block, suffix, tuple(shape(value) for value in arguments.values()))
        if key not in _converted:
            title = "_".join(filter(None, ("tcon", block_name, suffix)))
            try:
                _converted[key] = _convert(block, title, arguments)
            except Exception as error:
                error.add_note(f"while converting {title}")
                raise
        child = _converted[key]
        ports = {port: tie for port, tie in _leaves_of(arguments) if port in child.is_output}
        for port, tie in ports.items():
            _mark(tie, driven=child.is_output[port])
        _bodies[-1].children.append((name or block_name, child, ports))

    return instantiate


def wire(target: Signal, *sources: Signal) -> None:
    """Drive `target` with the sources side by side, the first in the top bits."""
    assert len(target) == sum(map(len, sources)), "the widths differ"
    _assign(target, "{}" if len(sources) == 1 else "{{{}}}", sources)


def any_of(target: Signal, *sources: Signal) -> None:
    """Drive `target` with the OR of the sources."""
    _assign(target, "|{{{}}}", sources or (Literal(0, 1),))


def parity(target: Signal, source: Signal, mask: int) -> None:
    """Drive `target` with the XOR of the bits of `source` under `mask`. MyHDL has no reduction."""
    _assign(target, f"^({{}} & {len(source)}'h{mask:x})", (source,))


def ignore_bits(signal: Signal, count: int, low: int = 0) -> None:
    """Tell lint, and the reader, that these bits go unread on purpose, as after rounding."""
    _bodies[-1].ignored.append(Part(signal, low, count))


def instances() -> Instances:
    """End a block: its processes, with its local names kept for the Verilog."""
    scope = dict(sys._getframe(1).f_locals)
    _bodies[-1].names = scope
    return [value for value in scope.values() if isinstance(value, _Instantiator)]


def convert(top: Callable[..., None], *args: Any, **kwargs: Any) -> dict[str, str]:
    """The Verilog of a module and all below it, by module name, children first."""
    _converted.clear()
    _verilog.clear()
    _bodies[:] = [_Body()]
    top(*map(fresh, args), **{key: fresh(value) for key, value in kwargs.items()})
    return dict(_verilog)


def _assign(target: Signal, form: str, sources: tuple[Signal, ...]) -> None:
    _mark(target, driven=True)
    for source in sources:
        _mark(source, driven=False)
    _bodies[-1].assigns.append((target, form, sources))


def _whole(tie: Signal) -> Signal:
    return tie.whole if isinstance(tie, Part) else tie


def _mark(tie: Signal, driven: bool) -> None:
    if isinstance(tie, Literal):
        assert not driven, "an output is tied to a constant"
        return
    signal = _whole(tie)
    signal._markUsed()
    if driven:
        assert isinstance(tie, Part) or not signal.driven, "a signal has two drivers"
        signal.driven = "wire"
    else:
        signal.read = True


def _leaves_of(scope: dict[str, Any]) -> list[tuple[str, Signal]]:
    return [leaf for name, value in scope.items() for leaf in leaves(name, value)]


def _name_signals(ports: dict[str, Signal], body: _Body, memories: set[int]) -> dict[str, Signal]:
    """Ports first, then local names, then the first instance port that a signal is tied to."""
    scope = {name: value for name, value in body.names.items() if id(value) not in memories}
    # A loop's variable is only the last of a list's members, so lists name theirs first.
    lists = {name: value for name, value in scope.items() if isinstance(value, list)}
    candidates = [*ports.items(), *_leaves_of(lists), *_leaves_of(scope)]
    for instance, _, ties in body.children:
        candidates += [(f"{instance}_{port}", _whole(tie)) for port, tie in ties.items()]
    named: dict[str, Signal] = {}
    seen = set()
    for name, signal in candidates:
        if is_signal(signal) and id(signal) not in seen:
            assert name not in named, f"two signals are called {name}"
            seen.add(id(signal))
            named[name] = signal
    return named


def _convert(block: Callable[..., Instances], title: str, arguments: dict[str, Any]) -> _Converted:
    arguments = {name: fresh(value) for name, value in arguments.items()}
    ports = dict(_leaves_of(arguments))
    _bodies.append(_Body())
    top = myhdl.block(block)(**arguments)
    body = _bodies.pop()
    body.children = _numbered(body.children)
    top.memdict = {name: memory for name, memory in top.memdict.items() if memory._used}
    top.sigdict = _name_signals(ports, body, {id(memory.mem) for memory in top.memdict.values()})
    name_of = {id(signal): name for name, signal in top.sigdict.items()}
    for process in top.subs:
        if hasattr(process, "sigregs"):
            process.sigregs.sort(key=lambda signal: name_of[id(signal)])
            _mark(process.reset, driven=False)
        for trigger in process.senslist:
            if hasattr(trigger, "sig"):
                _mark(trigger.sig, driven=False)
    result = _Converted(title, {})

    def settle_ports() -> None:
        """MyHDL calls this once it knows what is read and driven, before it writes."""
        top.argdict = {name: port for name, port in ports.items() if port.driven or port.read}
        top.argnames = list(top.argdict)
        result.is_output = {name: bool(port.driven) for name, port in top.argdict.items()}
        for name, signal in top.sigdict.items():
            if signal.driven == "wire" and not signal.read and name not in ports:
                name_of[id(signal)] = signal._name = f"{name}_unused"
                signal.read = True

    top._inferInterface = settle_ports
    flat = _run_converter(top, title)
    spell = partial(_spell, name_of)
    wiring = [
        f"wire [{bits.width - 1}:0] {spell(bits.whole)}_{bits.low}_unused = {spell(bits)};"
        for bits in body.ignored
    ]
    wiring += [
        f"assign {spell(target)} = {form.format(', '.join(map(spell, sources)))};"
        for target, form, sources in body.assigns
    ] + [
        text.instance(child.name, name, {port: spell(tie) for port, tie in ties.items()})
        for name, child, ties in body.children
    ]
    verilog = text.finish(flat, title, inspect.getdoc(block) or "", wiring)
    if _verilog.setdefault(title, verilog) != verilog:
        raise ValueError(f"{title} is used in two shapes; give one a `variant`")
    return result


def _numbered(children: list[Any]) -> list[Any]:
    names = [child[0] for child in children]
    return [
        (f"{name}{names[:index].count(name)}" if names.count(name) > 1 else name, *rest)
        for index, (name, *rest) in enumerate(children)
    ]


def _spell(name_of: dict[int, str], tie: Signal) -> str:
    if isinstance(tie, Literal):
        return f"{tie.width}'d{tie.value}"
    if isinstance(tie, Part):
        name = name_of[id(tie.whole)]
        if tie.width == len(tie.whole):
            return name
        top = f"{tie.low + tie.width - 1}:" if tie.width > 1 else ""
        return f"{name}[{top}{tie.low}]"
    return name_of[id(tie)]


def _run_converter(top: Any, title: str) -> str:
    converter = myhdl.toVerilog
    with tempfile.TemporaryDirectory() as scratch, warnings.catch_warnings():
        warnings.simplefilter("error", myhdl.ToVerilogWarning)
        converter.name, converter.directory = title, scratch
        converter.no_myhdl_header = converter.no_testbench = True
        converter(top)
        return Path(scratch, f"{title}.v").read_text()
