"""What one run of a simulator is asked to do, and how it can go wrong."""

from dataclasses import dataclass
from pathlib import Path

from tcon_spec.errors import TconError

# What a run may leave in its folder.
LOG_FILE = "sim.log"
WAVES_FILE = "waves.vcd"
COVERAGE_FILE = "coverage.dat"
REACHED_FILE = "reached.txt"  # the numbers of the mutants that the run activated


@dataclass(frozen=True)
class Simulation:
    simulator: str  # one of tb.catalog.SIMULATORS
    rtl: Path  # a folder of Verilog, one module to a file
    folder: Path  # the simulator's working directory, which exists
    waves: bool = False
    coverage: bool = False  # Verilator's line, branch and toggle counts
    plusargs: tuple[str, ...] = ()
    seconds: float | None = None  # of wall-clock time, not counting the build


class SimulationFailed(TconError):
    """A check failed, or the test did not run to its end."""
