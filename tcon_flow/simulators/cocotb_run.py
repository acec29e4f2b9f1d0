"""Runs a cocotb module on either simulator, and takes the verdict from its results file."""

import os
import sys
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import find_libpython
from cocotb_tools import config

from tcon_flow.files.cache import cached
from tcon_flow.simulators.icarus import build_icarus
from tcon_flow.simulators.simulation import (
    FST_FILE,
    LOG_FILE,
    WAVES_FILE,
    Simulation,
    SimulationFailed,
)
from tcon_flow.simulators.tools import find_tool, first_errors, python_path, run_logged
from tcon_flow.simulators.verilator import build_verilator, can_write_fst
from tcon_spec.errors import ToolError

RESULTS_FILE = "results.xml"
# Inherited, these would choose other tests or seeds, or hide an X.
_FOREIGN_PREFIXES = ("COCOTB_", "GPI_", "PYGPI_", "PYTHONOPTIMIZE", "PYTHONHOME")
_FOREIGN_NAMES = ("MODULE", "TESTCASE", "TOPLEVEL", "RANDOM_SEED", "COVERAGE")


def build_for_cocotb(
    simulation: Simulation, sources: Sequence[Path], top: str, flags: Sequence[str] = ()
) -> list[str]:
    """Build if need be, and return the command for `run_cocotb`.

    `flags` go to the chosen simulator's compiler. Under Verilator, Python sees only the signals of
    `top` itself: making every signal public costs several times the build and run time.
    """
    flags, is_windowed = [*flags, *simulation.build_args], simulation.is_windowed
    if simulation.simulator == "icarus":
        design = build_icarus(
            sources, top, flags=flags, waves=simulation.waves, is_windowed=is_windowed
        )
        vvp = [find_tool("vvp"), "-n", "-m", config.lib_entry("vpi", "icarus")]
        return [*vvp, str(design), *["-fst"] * is_windowed]
    fst = is_windowed and can_write_fst()
    executable = build_verilator(
        [_visibility(top), *sources, config.share_dir / "lib" / "verilator" / "verilator.cpp"],
        top,
        flags=["--vpi", *flags],
        link=[f"-Wl,-rpath,{config.libs_dir}", f"-L{config.libs_dir}", "-lcocotbvpi_verilator"],
        waves=simulation.waves,
        fst=fst,
        coverage=simulation.coverage,
        optimize="-O1" if "--timing" in flags else "-O0",  # else Python sets the pace
    )
    tracing = ["--trace", "--trace-file", FST_FILE if fst else WAVES_FILE]
    return [str(executable), *tracing * simulation.waves]


def run_cocotb(
    simulation: Simulation,
    command: Sequence[str],
    top: str,
    module: str,
    *,
    seed: int = 0,
    environment: Mapping[str, str] | None = None,
) -> None:
    """Run the one cocotb test in `module`. Raises SimulationFailed unless it ran and passed."""
    results, log = simulation.folder.absolute() / RESULTS_FILE, simulation.folder / LOG_FILE
    results.unlink(missing_ok=True)
    variables = cocotb_environment(simulation, top, module, seed) | dict(environment or {})
    problem = run_logged(
        [*command, *simulation.plusargs], log, seconds=simulation.seconds, environment=variables
    )
    if results.exists():
        check_results(results)
    elif not problem:
        problem = "ended with no results"
    if problem:
        raise SimulationFailed(f"the simulator {problem}\n{first_errors(log)}")


def cocotb_environment(
    simulation: Simulation, top: str, module: str, seed: int = 0
) -> dict[str, str]:
    """The whole environment of a simulator that runs the cocotb tests in `module`."""
    variables = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(_FOREIGN_PREFIXES) and name not in _FOREIGN_NAMES
    }
    return variables | {
        "COCOTB_ANSI_OUTPUT": "0",
        "COCOTB_RANDOM_SEED": str(seed),
        "COCOTB_RESULTS_FILE": str(simulation.folder.absolute() / RESULTS_FILE),
        "COCOTB_REWRITE_ASSERTION_FILES": "test_*.py",
        "COCOTB_TEST_MODULES": module,
        "COCOTB_TOPLEVEL": top,
        "COCOTB_TRUST_INERTIAL_WRITES": str(int(simulation.simulator != "icarus")),
        "GPI_USERS": f"{_libpython()};{config.pygpi_entry_point()}",
        "OPENBLAS_NUM_THREADS": "1",
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",  # cocotb uses pytest only to explain asserts
        "PYTHONHASHSEED": "0",
        "PYTHONPATH": python_path(),
        "PYTHONSAFEPATH": "1",
        "TOPLEVEL_LANG": "verilog",
    }


def check_results(results: Path) -> None:
    """The simulator exits 0 after a failed test, a skipped one, or none at all."""
    try:
        tests = list(ElementTree.parse(results).iter("testcase"))
    except ElementTree.ParseError as error:
        raise SimulationFailed("the simulator left its results half written") from error
    if len(tests) != 1:
        raise SimulationFailed(f"{len(tests)} tests ran, where one should have")
    for entry in tests[0]:
        if entry.tag == "skipped":
            raise SimulationFailed("the test was skipped")
        if entry.tag in ("failure", "error"):
            cause = ": ".join(filter(None, (entry.get("type"), entry.get("message"))))
            failure = SimulationFailed(f"{cause}\n{entry.text or ''}".strip())
            failure.time_ps = _ended_at(tests[0])
            raise failure


def _ended_at(test: ElementTree.Element) -> int | None:
    """cocotb gives the time in nanoseconds."""
    stop = test.find(".//property[@name='sim_time_stop']")
    return None if stop is None else round(1000 * float(stop.get("value", 0)))


def _visibility(top: str) -> Path:
    text = f'`verilator_config\npublic_flat_rw -module "{top}" -var "*"\n'
    return cached("control", [text], lambda to: (to / "top.vlt").write_text(text)) / "top.vlt"


@cache
def _libpython() -> str:
    if found := os.environ.get("LIBPYTHON_LOC") or find_libpython.find_libpython():
        return found
    raise ToolError(
        "cocotb needs Python's shared library; install it with `sudo apt-get install python3-dev`"
    )
