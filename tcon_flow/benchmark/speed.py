"""Times checked runs and bare ones, on the same Verilog, entry point and LVDS words."""

import os
import re
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from tb import benchmark
from tb.harness.hex_files import to_hex
from tb.harness.layout import Stimulus, Trace
from tcon_flow.generate import verilog_for
from tcon_flow.inputs.request import Clip
from tcon_flow.sim.plan import Plan
from tcon_flow.sim.play import Player
from tcon_flow.simulators.cocotb_run import build_for_cocotb, run_cocotb
from tcon_flow.simulators.designs import build_compiled, build_harness, design_sources
from tcon_flow.simulators.icarus import build_icarus
from tcon_flow.simulators.simulation import LOG_FILE, Simulation, SimulationFailed
from tcon_flow.simulators.tools import find_tool, first_errors, run_logged
from tcon_spec.errors import ToolError

_BARE_DEFINES = ["-DTCON_BARE", "-DTCON_LINKS=1"]
_PER_CLOCK_CLOCKS = 60_000


@dataclass(frozen=True)
class Timed:
    clocks: int
    seconds: float  # wall-clock time
    cpu_seconds: float  # of every process

    @property
    def rate(self) -> float:
        return self.clocks / self.seconds


class SpeedTest:
    """One clip on one simulator. Run `checked` first: the bare runs replay its words."""

    def __init__(self, simulator: str, clip: Clip, folder: Path) -> None:
        self._design, self._frames = clip.design, list(clip.frames())
        self._entry = "serial" if simulator == "icarus" else "words"
        self._simulation = Simulation(simulator, verilog_for(clip.design), folder)
        self._sources = [benchmark.TOP, *design_sources(self._simulation.rtl, self._entry)]
        self._words = folder / "words.bin"
        self._clocks = 0

    def checked(self) -> Timed:
        design, simulation = self._design, self._simulation
        command = build_harness(simulation, design, self._entry)
        shown: list[int] = []
        watch = _Stopwatch()
        player = Player(Plan(design, design), lambda frame: shown.append(frame.number))
        taps = [] if self._clocks else [self._keep_words]
        bench = player.play(simulation, command, self._frames, taps)
        timed = watch.read(bench.now)
        for scoreboard in bench.checker.scoreboards:
            if scoreboard.mismatches:
                raise SimulationFailed(f"the checked run failed: {scoreboard.mismatches[0]}")
        if len(shown) != len(self._frames):
            raise SimulationFailed(
                f"the checked run saw {len(shown)} of {len(self._frames)} frames"
            )
        self._clocks = bench.now
        return timed

    def bare(self) -> Timed:
        simulation = self._simulation
        if simulation.simulator == "icarus":
            words = np.fromfile(self._words, np.uint64)[:, None]
            lines = (line[-9:] for line in to_hex(words).split())
            (simulation.folder / "words.hex").write_text("\n".join(lines) + "\n")
            flags = [f"-DTCON_CLOCKS={self._clocks}"]
            built = build_icarus(
                [benchmark.VERILOG_BENCH, *self._sources], "tcon_bare_bench", flags=flags
            )
            command = [find_tool("vvp"), "-n", str(built)]
        else:
            sources = [*self._sources, benchmark.CLOCK_LOOP]
            command = [
                str(build_compiled(sources, "tcon_bare", _BARE_DEFINES, "words", simulation))
            ]
        run = partial(run_logged, command, simulation.folder / LOG_FILE)
        return self._time(run, self._clocks, len(self._frames))

    def per_clock(self) -> Timed:
        """The first lines of the first frame: a whole one would take minutes."""
        clocks = min(_PER_CLOCK_CLOCKS, self._clocks)
        plusargs = (f"+clocks={clocks}",)
        simulation = replace(self._simulation, simulator="verilator", plusargs=plusargs)
        # With --timing the model is optimised, so that only Python slows it.
        flags = [*_BARE_DEFINES, "--timing"]
        command = build_for_cocotb(simulation, self._sources, "tcon_bare", flags)
        run = partial(run_cocotb, simulation, command, "tcon_bare", "tb.benchmark.per_clock")
        return self._time(run, clocks, 1)

    def _time(self, run: Callable[[], str | None], clocks: int, frames: int) -> Timed:
        """Start-up is not counted if the testbench times its own loop. All frames must show."""
        log = self._simulation.folder / LOG_FILE
        log.write_text("")
        watch = _Stopwatch()
        problem = run()
        timed = watch.read(clocks)
        printed = dict(re.findall(r"^(frames|seconds) (\S+)$", log.read_text(), re.MULTILINE))
        if problem or printed.get("frames") != str(frames):
            raise ToolError(f"a bare testbench {problem or 'lost frames'}:\n{first_errors(log)}")
        return Timed(clocks, float(printed.get("seconds", timed.seconds)), timed.cpu_seconds)

    def _keep_words(self, block: Stimulus | Trace) -> None:
        if block.dtype == np.uint64:
            with self._words.open("ab") as file:
                file.write(block[:, 1].tobytes())


class _Stopwatch:
    def __init__(self) -> None:
        self._wall, self._cpu = time.perf_counter(), sum(os.times()[:4])

    def read(self, clocks: int) -> Timed:
        return Timed(clocks, time.perf_counter() - self._wall, sum(os.times()[:4]) - self._cpu)
