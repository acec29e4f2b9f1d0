"""Writes the Verilog of the pickled board on standard input into the folder named."""

import pickle
import sys

from rtl_gen.board.bridge import bridge, bridge_pins
from rtl_gen.hdl import Bundle, Clock, flag, unsigned, write_modules
from rtl_gen.link.lvds_layout import LANES
from rtl_gen.link.lvds_transmitter import lvds_transmitter
from tcon_spec.design import Design
from tcon_spec.settings import Settings, Video


def _tops(settings: Settings, panel: Video, steps_in_bit: int, hold: int) -> None:
    design = Design(settings)
    bridge(bridge_pins(design), design, panel, steps_in_bit, hold)
    source = Bundle(de=flag(), hs=flag(), vs=flag(), pixels=unsigned(24 * panel.links))
    clock = Clock(settings.build.reset == "async")
    lvds_transmitter(clock, flag(), source, unsigned(LANES * panel.links), panel)


if __name__ == "__main__":
    write_modules(sys.argv[1], _tops, *pickle.load(sys.stdin.buffer))
