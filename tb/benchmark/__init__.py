"""The bare testbenches that `tcon bench` measures against. They check nothing."""

from pathlib import Path

_HERE = Path(__file__).parent

TOP = _HERE / "tcon_bare.v"
VERILOG_BENCH = _HERE / "tcon_bare_bench.v"
CLOCK_LOOP = _HERE / "clock_loop.cpp"
COMPONENT_PINS = _HERE / "component_pins.v"
