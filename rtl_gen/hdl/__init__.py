"""What MyHDL lacks for deliverable Verilog: one module per block, and the wiring between them."""

from rtl_gen.hdl.modules import (
    Instances,
    any_of,
    convert,
    ignore_bits,
    instances,
    module,
    parity,
    wire,
)
from rtl_gen.hdl.signals import (
    Bundle,
    Clock,
    Signal,
    bits_for,
    constant,
    flag,
    part,
    reset_to,
    signed,
    states,
    unsigned,
)

__all__ = [
    "Bundle",
    "Clock",
    "Instances",
    "Signal",
    "any_of",
    "bits_for",
    "constant",
    "convert",
    "flag",
    "ignore_bits",
    "instances",
    "module",
    "parity",
    "part",
    "reset_to",
    "signed",
    "states",
    "unsigned",
    "wire",
]
