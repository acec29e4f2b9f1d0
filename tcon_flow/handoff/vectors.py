"""The plain Verilog bench: the harness, and vectors recorded from a run that the models checked."""

import tempfile
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from scoreboards.base import CheckFailed
from scoreboards.observed import ObservedFrame, Pixels, Wave
from tb.bench import Bench
from tb.harness.layout import PINS
from tb.harness.sources import HARNESS, SYSTEM, harness_defines, harness_plusargs
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation, SimulationFailed
from tcon_spec.design import Design, design_for
from tcon_spec.errors import InputError
from tcon_spec.programming import register_words
from tcon_spec.settings import Drive

_PICTURE = 32, 8
_DE_TO_SYNC_CLOCKS = 8  # in tcon_core, from a frame's first `in_de` to `frame_sync`

# With these, a build that holds every block runs each of them.
_TOURS: tuple[dict[str, dict[str, Any]], ...] = (
    {
        "backlight": {"policy": "threshold", "compensation": "gamma"},
        "gamma": {"bus": "i2c"},
        "color": {"method": "formula", "curve": None},
        "oled": {"max_shift": 15, "sharpen": 8},
    },
    {
        "backlight": {"policy": "regions", "compensation": "luma"},
        "gamma": {"bus": "spi"},
        "color": {"method": "interpolate"},
        "contrast": {"strength": 8},
    },
    {
        "backlight": {"policy": "quality", "compensation": "channel"},
        "color": {"method": "table"},
        "frame_buffer": {"enabled": True},
    },
)


@dataclass(frozen=True)
class Recording:
    """`design` is what the bench sets up over APB, and `frame` the first shown with a decision."""

    design: Design
    sources: dict[str, str]  # in the order of compiling
    vectors: dict[str, bytes]
    plusargs: dict[str, str]
    frames: int
    clocks: int
    comparisons: int
    frame: ObservedFrame
    waves: dict[str, Wave]  # of the whole run, by pin

    @property
    def latency(self) -> tuple[int, int]:
        """From `in_de` to `out_de`: lines, and clocks."""
        clocks = int(self.frame.line_starts[0]) - self.frame.sync + _DE_TO_SYNC_CLOCKS
        lines = int("sharpen" in self.design.blocks)
        return lines, clocks - lines * self.design.raster.h_total


def record(build: Design, rtl: Path) -> Recording:
    """Raises if the Verilog and the models disagree, so no wrong vector is ever handed off."""
    design = _quick(build)

    async def scenario(bench: Bench) -> None:
        for register in ("version", "blocks"):
            await bench.read(register)
        # The picture's brightness falls and rises, and each decision has time to show.
        peaks = (120, 200, 255, 60)[: 2 + design.decision_delay]
        await bench.send(*(_picture(design, peak) for peak in peaks))
        if build.settings.build.all_blocks:
            for tour in _TOURS:
                await bench.idle(bench.stage(Design(bench.design.settings.changed(**tour))))
                await bench.send(_picture(design, 80), _picture(design, 180))
            await bench.send(_picture(design, 255))  # for the frame buffer to show the last

    with tempfile.TemporaryDirectory() as scratch:
        files = Path(scratch, "stimulus.hex"), Path(scratch, "expected.hex")
        simulation = Simulation("icarus", rtl, Path(scratch))
        try:
            bench = run_scenario(simulation, build, scenario, design=design, replay=files)
        except CheckFailed as error:
            message = f"the Verilog disagrees with the models, so nothing was written:\n{error}"
            raise SimulationFailed(message) from None
        vectors = {file.name: file.read_bytes() for file in files}
    defines = "".join(
        f"`define {define[2:].replace('=', ' ')}\n" for define in harness_defines(build)
    )
    plusargs = dict(plusarg[1:].split("=") for plusarg in harness_plusargs(design))
    shown = [frame.observed for frame in bench.frames if len(frame.pixels)]
    return Recording(
        design=design,
        sources={
            "defines.v": defines,
            **{file.name: file.read_text() for file in (HARNESS, *SYSTEM)},
        },
        vectors=vectors,
        plusargs={**plusargs, **{file.stem: file.name for file in files}},
        frames=len(bench.frames),
        clocks=bench.now,
        comparisons=sum(scoreboard.comparisons for scoreboard in bench.checker.scoreboards),
        frame=shown[design.lag],
        waves={pin: bench.wave(pin) for pin in PINS},
    )


def _quick(build: Design) -> Design:
    """The build's algorithms, with frames and waits short enough for an event-driven simulator."""
    settings = build.settings.changed(gamma={"power_up_ms": 0.05}, video={"test_pattern": "off"})
    positions = {key.name: None for key in fields(Drive) if key.default is None}
    small = settings.changed(
        video={"timing": None},
        drive=positions,
        backlight={"pwm_multiple": 4, "pwm_hz": 10_000},
        gamma={"i2c_khz": 400, "spi_khz": 2400},
    )
    size = min(_PICTURE[0], build.raster.width), min(_PICTURE[1], build.raster.height)
    # A build that is small already may have no room in its registers for another timing.
    with suppress(InputError):
        design = design_for(small, size)
        register_words(build, design)
        if design.raster.frame_clocks < build.raster.frame_clocks:
            return design
    return design_for(settings)


def _picture(design: Design, peak: int) -> Pixels:
    """Scattered colours up to `peak`, the same with any release of numpy."""
    shape = design.raster.height, design.raster.width, 3
    index = np.arange(np.prod(shape), dtype=np.int64) + peak
    return (index * index * 40503 % 65521 % (peak + 1)).astype(np.uint8).reshape(shape)
