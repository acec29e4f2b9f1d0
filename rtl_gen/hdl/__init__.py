"""What MyHDL lacks for deliverable Verilog: one module per block, and the wiring between them."""

from rtl_gen.hdl.errors import ConversionError
from rtl_gen.hdl.modules import Instances, convert, instances, module, write_modules
from rtl_gen.hdl.signals import (
    Bundle,
    Clock,
    Signal,
    bits_for,
    constant,
    flag,
    is_bus_of_one,
    localparam,
    part,
    reset_to,
    signed,
    states,
    unsigned,
)
from rtl_gen.hdl.wiring import any_of, ignore_bits, memory, parity, required, unread, wire

__all__ = [
    "Bundle",
    "Clock",
    "ConversionError",
    "Instances",
    "Signal",
    "any_of",
    "bits_for",
    "constant",
    "convert",
    "flag",
    "ignore_bits",
    "instances",
    "is_bus_of_one",
    "localparam",
    "memory",
    "module",
    "parity",
    "part",
    "required",
    "reset_to",
    "signed",
    "states",
    "unread",
    "unsigned",
    "wire",
    "write_modules",
]
