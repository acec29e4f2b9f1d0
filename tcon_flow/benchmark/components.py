"""Times the video components and cocotbext-axi's stream source and sink, on Icarus."""

import json
from pathlib import Path

from tb.benchmark import COMPONENT_PINS
from tcon_flow.benchmark.speed import Timed
from tcon_flow.simulators.cocotb_run import build_for_cocotb, run_cocotb
from tcon_flow.simulators.simulation import Simulation


def time_components(size: tuple[int, int], frames: int, folder: Path) -> dict[str, Timed]:
    """The `axi`, `video` and `lvds` pairs. Each counts one clock for each active pixel."""
    width, height = size
    times, top = folder / "times.json", COMPONENT_PINS.stem
    plusargs = f"+width={width}", f"+height={height}", f"+frames={frames}", f"+times={times}"
    simulation = Simulation("icarus", COMPONENT_PINS.parent, folder, plusargs=plusargs)
    command = build_for_cocotb(simulation, [COMPONENT_PINS], top)
    run_cocotb(simulation, command, top, "tb.benchmark.components")
    measured = json.loads(times.read_text())
    return {name: Timed(frames * width * height, *each) for name, each in measured.items()}
