"""Makes a block function a module: one that converts alone, or that runs in MyHDL's simulator."""

import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, wraps
from pathlib import Path
from typing import Any, TypeAlias

from myhdl._instance import _Instantiator

from rtl_gen.hdl.compilation import check_compiles
from rtl_gen.hdl.conversion import Converted, convert_block
from rtl_gen.hdl.errors import ConversionError, located
from rtl_gen.hdl.signals import fresh, shape
from rtl_gen.hdl.simulation import simulate_block
from rtl_gen.hdl.wiring import Child, current_body, leaves_of, open_bodies

Instances: TypeAlias = list[Any]


@dataclass
class _Conversion:
    by_shape: dict[Any, Converted] = field(default_factory=dict)
    by_title: dict[str, Converted] = field(default_factory=dict)

    def of(self, block: Any, title: str, arguments: dict[str, Any]) -> Converted:
        key = (block, title, tuple(shape(value) for value in arguments.values()))
        if key not in self.by_shape:
            try:
                self.by_shape[key] = convert_block(block, title, arguments)
            except ConversionError:
                raise
            except Exception as error:
                raise located(error, block, title) from error
        converted = self.by_shape[key]
        if self.by_title.setdefault(title, converted).verilog != converted.verilog:
            raise ValueError(f"{title} is used in two shapes; give one a `variant`")
        return converted


_conversions: list[_Conversion] = []  # one, during `convert`


def module(block: Any = None, *, variant: Callable[..., str] | None = None) -> Any:
    """Make a block function the Verilog module `tcon_<name>`, which a call then instantiates.

    Signals and bundles become ports, and any other argument is a hashable parameter. Where one
    build needs a block in several shapes, `variant` gets the arguments by name and returns a
    suffix for the module's name; a call may also pass `variant=`, and `name=` for the instance.

    Outside `convert`, a call returns a MyHDL block, with all below it, for MyHDL's simulator.
    """
    if block is None:
        return partial(module, variant=variant)
    default_variant, block_name = variant, block.__name__.lstrip("_")

    @wraps(block)
    def instantiate(*args: Any, name: str = "", variant: str = "", **kwargs: Any) -> Any:
        bound = inspect.signature(block).bind(*args, **kwargs)
        bound.apply_defaults()
        arguments = dict(bound.arguments)
        suffix = variant or (default_variant(**arguments) if default_variant else "")
        title = "_".join(filter(None, ("tcon", block_name, suffix)))
        ties = given = dict(leaves_of(arguments))
        simulated = converted = None
        if _conversions:
            converted = _conversions[-1].of(block, title, arguments)
            is_output = converted.is_output
            ties = {port: tie for port, tie in ties.items() if port in is_output}
            outputs = frozenset(port for port in ties if is_output[port])
        else:
            simulated, outputs = simulate_block(block, title, arguments)
        if open_bodies:
            current_body().children.append(
                Child(name or block_name, title, ties, outputs, simulated, converted, given)
            )
        return simulated

    return instantiate


def instances() -> Instances:
    """End a block: its processes, with its local names kept for the Verilog."""
    scope = dict(sys._getframe(1).f_locals)
    current_body().scope = scope
    return [value for value in scope.values() if isinstance(value, _Instantiator)]


def convert(top: Callable[..., Any], *args: Any, **kwargs: Any) -> dict[str, str]:
    """The Verilog of a module and all below it, by module name, children first.

    Raises `ConversionError`, which names the Python file and line, unless it converts and compiles.
    """
    _conversions.append(conversion := _Conversion())
    try:
        top(*map(fresh, args), **{key: fresh(value) for key, value in kwargs.items()})
    finally:
        _conversions.pop()
    check_compiles(conversion.by_title)
    return {title: converted.verilog for title, converted in conversion.by_title.items()}


def write_modules(folder: str, top: Callable[..., Any], *args: Any) -> None:
    """For a program's main: write one file for each module, or exit with the conversion's error."""
    try:
        modules = convert(top, *args)
    except ConversionError as error:
        sys.exit(str(error))
    for name, verilog in modules.items():
        Path(folder, f"{name}.v").write_text(verilog, encoding="utf-8", newline="\n")
