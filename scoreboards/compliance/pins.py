"""Finds a design's pins by this project's port names, or by the names that a user gives."""

from collections.abc import Mapping, Sequence
from typing import Any

from cocotb.handle import LogicArrayObject, LogicObject, PackedObject

from tcon_spec.errors import InputError
from tcon_spec.names import choose_name, nearest_name

PinNames = Mapping[str, str | Sequence[str]]

I2C = "gamma_scl_in", "gamma_scl_low", "gamma_sda_in", "gamma_sda_low"
I2C_INOUTS = "gamma_scl", "gamma_sda"
SPI = "spi_sclk", "spi_mosi", "spi_cs_n"
ROLES = (
    *("clk", "rst_n", "rst", "in_de", "in_hs", "in_vs", "in_pixels", "in_locked"),
    *("lvds_lanes", "bit_clk", "out_de", "out_hs", "out_vs", "out_pixels"),
    *("pwm", "backlight_code", *I2C, *I2C_INOUTS, *SPI),
)
# An optional pin is found by our name only if this pin has our name too.
_OPTIONAL_BESIDE = dict.fromkeys(("in_hs", "in_vs", "in_locked"), "in_de")
_OPTIONAL_BESIDE |= dict.fromkeys(("out_hs", "out_vs", "backlight_code"), "out_de")
_LISTS = {"in_pixels": 3, "out_pixels": 3, "lvds_lanes": 2}


def checked_names(given: Mapping[str, Any]) -> PinNames:
    names = {}
    for typed, name in given.items():
        role = choose_name(typed, ROLES, "pin")
        is_list = isinstance(name, list | tuple) and len(name) == _LISTS.get(role)
        if not all(isinstance(each, str) and each for each in (name if is_list else [name])):
            more = f", or a list of {_LISTS[role]}" if role in _LISTS else ""
            raise InputError(f"pins.{role}: give a port's name in quotes{more}, not {name!r}")
        names[role] = name
    return names


class Pins:
    def __init__(self, dut: Any, names: PinNames) -> None:
        self._top, self._names = dut._name, checked_names(names)
        kinds = LogicObject, LogicArrayObject, PackedObject
        self._signals = {name: each for name, each in dut._items() if isinstance(each, kinds)}
        # Taken before any clock edge, after which a register may hold a Z too
        self._undriven = [name for name, each in self._signals.items() if _floats(each)]
        self._taken: set[str] = set()
        for role in self._names:
            self.get(role)

    def has(self, role: str) -> bool:
        """A signal with our own name counts, unless it is likely to be an inner net."""
        if role in self._names:
            return True
        de = _OPTIONAL_BESIDE.get(role, "")
        is_foreign = self._names.get(de, de) != de
        return role in self._signals and role not in self._names.values() and not is_foreign

    def is_named(self, role: str) -> bool:
        return role in self._names

    def choose(self, usual: str, other: str) -> str:
        """Of two pins that exclude each other, the one that the user named, or that exists."""
        if usual in self._names or other in self._names:
            return usual if usual in self._names else other
        return other if self.has(other) and not self.has(usual) else usual

    def get(self, role: str) -> Any:
        """None for an optional pin that the design lacks."""
        if not self.has(role):
            return None
        name = self._names.get(role, role)
        if isinstance(name, str):
            return self.signal(name, f"pins.{role}")
        return tuple(self.signal(each, f"pins.{role}") for each in name)

    def __getitem__(self, role: str) -> Any:
        if not self.has(role):
            raise InputError(f'{self._top} has no port {role}; add {role} = "NAME" under [pins]')
        return self.get(role)

    def signal(self, name: str, key: str) -> Any:
        if name not in self._signals:
            nearest = nearest_name(name, self._signals)
            guess = f"; did you mean {nearest}?" if nearest else ""
            raise InputError(f"{key}: {self._top} has no port {name}{guess}")
        self._taken.add(name)
        return self._signals[name]

    def floating(self) -> dict[str, Any]:
        """The signals that nothing drives, and that have no role."""
        rest = {name: self._signals[name] for name in self._undriven if name not in self._taken}
        return {name: each for name, each in rest.items() if _floats(each)}


def _floats(signal: Any) -> bool:
    return not str(signal.value).strip("Z")
