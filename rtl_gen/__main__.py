"""Writes the Verilog of the pickled settings on standard input into the folder named."""

import gc
import pickle
import sys

from rtl_gen.hdl import write_modules
from rtl_gen.link.axis import axis, axis_pins
from rtl_gen.top import top, top_pins
from tcon_spec.design import Design


def _tops(design: Design) -> None:
    top(top_pins(design), design)
    axis(axis_pins(design), design)


if __name__ == "__main__":
    gc.disable()  # the process is short, and MyHDL keeps nearly all that it makes
    write_modules(sys.argv[1], _tops, Design(pickle.load(sys.stdin.buffer)))
