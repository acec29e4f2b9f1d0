"""A GTKWave layout that opens at the failure, with the ports of the module under test."""

from pathlib import Path

from tb.verilog_reader.module import read_verilog

_BINARY, _HEXADECIMAL = "@28", "@22"
_PIXELS_A_CLOCK = 16
_PIXELS_BEFORE = 400  # from the window's left edge to the marker


def gtkwave_layout(waves: str, source: Path, scope: str, time_ps: int, clock_ps: int) -> str:
    """`source` is the Verilog of the instance `scope`."""
    pixel_ps = max(1, clock_ps // _PIXELS_A_CLOCK)
    zoom = -(pixel_ps * 200).bit_length()  # GTKWave shows 2 ** -zoom units in 200 pixels
    lines = [
        f'[dumpfile] "{waves}"',
        f"[timestart] {max(0, time_ps - _PIXELS_BEFORE * pixel_ps)}",
        f"*{zoom:.6f} {time_ps} {time_ps}" + " -1" * 25,
        "[markername] Afailure",
    ]
    for port in (each for each in read_verilog(source).signals if each.direction):
        bits = f"[{port.bit_range}]" * bool(port.bit_range)
        lines += [_HEXADECIMAL if bits else _BINARY, f"{scope}.{port.name}{bits}"]
    return "\n".join([*lines, ""])
