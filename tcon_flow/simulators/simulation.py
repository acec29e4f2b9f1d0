"""What one run of a simulator is asked to do, and how it can go wrong."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from tcon_spec.errors import TconError

# What a run may leave in its folder.
LOG_FILE = "sim.log"
WAVES_FILE = "waves.vcd"
FST_FILE = "waves.fst"  # in its place, if the run has a window
LAYOUT_FILE = "waves.gtkw"
COVERAGE_FILE = "coverage.dat"
REACHED_FILE = "reached.txt"  # the numbers of the mutants that the run activated


class Window(NamedTuple):
    """The part of a run whose waves are kept."""

    from_ps: int
    to_ps: int

    @property
    def plusargs(self) -> tuple[str, str]:
        return f"+waves_from={self.from_ps}", f"+waves_to={self.to_ps}"


@dataclass(frozen=True)
class Simulation:
    simulator: str  # one of tb.catalog.SIMULATORS, or of cocotb_runner.runner_simulators()
    rtl: Path  # a folder of Verilog, one module to a file
    folder: Path  # the simulator's working directory, which exists
    waves: bool = False
    coverage: bool = False  # Verilator's line, branch and toggle counts
    plusargs: tuple[str, ...] = ()
    seconds: float | None = None  # of wall-clock time, not counting the build
    build_args: tuple[str, ...] = ()  # the user's, for the simulator's compiler
    is_windowed: bool = False  # its waves are FST, and its plusargs give their Window


class SimulationFailed(TconError):
    """A check failed, or the test did not run to its end."""

    time_ps: int | None = None  # when a cocotb test failed
