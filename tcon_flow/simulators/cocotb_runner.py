"""Runs a test on any Verilog simulator that cocotb's runner knows.

Each job compiles in its own folder, since most simulators write to their library as they run.
"""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from tb.catalog import SIMULATORS
from tcon_flow.simulators.cocotb_run import RESULTS_FILE, check_results, cocotb_environment
from tcon_flow.simulators.simulation import LOG_FILE, Simulation, SimulationFailed
from tcon_flow.simulators.tools import first_errors, verilator_root
from tcon_spec.errors import ToolError

_PREFIX = "cocotb:"  # for the two simulators that also have a faster, cached flow of their own
_TIMESCALE = "1ns", "1ps"
_VERILATOR_ARGS = "--timing", "-CFLAGS", "-fcoroutines", "-Wno-fatal", "-Wno-lint"
# The runner sets the first for each simulator, and the others would change what it does.
_NOT_INHERITED = "COCOTB_TRUST_INERTIAL_WRITES", "GPI_USERS", "PYTEST_CURRENT_TEST", "WAVES", "GUI"


def runner_simulators() -> list[str]:
    from cocotb_tools.runner import SUPPORTED_RUNNERS

    return [
        _PREFIX * (name in SIMULATORS) + name
        for name, runner in SUPPORTED_RUNNERS.items()
        if "verilog" in runner.supported_gpi_interfaces
    ]


def check_installed(simulator: str) -> Any:
    """Returns its runner."""
    from cocotb_tools.runner import get_runner

    try:
        return get_runner(simulator.removeprefix(_PREFIX))
    except SystemExit as error:
        cause = str(error).removeprefix("ERROR: ").rstrip("!")
        raise ToolError(f"--simulator {simulator}: {cause}; put it on the PATH") from None


def prepare_with_runner(
    simulation: Simulation,
    sources: Sequence[Path],
    top: str,
    module: str,
    *,
    seed: int,
    environment: Mapping[str, str],
    defines: Sequence[str] = (),
    plusargs: Sequence[str] = (),
) -> Callable[[], None]:
    """Build, and return the call that runs the one test in `module`. `defines` are -D options."""
    runner, folder = check_installed(simulation.simulator), simulation.folder.absolute()
    variables = cocotb_environment(simulation, top, module, seed) | dict(environment)
    build_args = list(simulation.build_args)
    if simulation.simulator == f"{_PREFIX}verilator":
        root = verilator_root()
        variables |= {"VERILATOR_ROOT": str(root), "MAKEFLAGS": "CFG_CXXFLAGS_PCH_I=-include"}
        variables["PATH"] = os.pathsep.join([str(root / "bin"), os.environ["PATH"]])
        build_args[:0] = _VERILATOR_ARGS
    common = {"hdl_toplevel": top, "waves": simulation.waves, "timescale": _TIMESCALE}
    try:
        with _as_environment(variables):
            values = dict(define.removeprefix("-D").split("=") for define in defines)
            runner.build(
                sources=sources, defines=values, build_args=build_args, build_dir=folder, **common
            )
    except (RuntimeError, OSError, SystemExit) as error:
        cause = first_errors(folder / LOG_FILE) or error
        raise ToolError(f"{simulation.simulator} could not build {top}:\n{cause}") from None

    def run() -> None:
        given, results, ended_well = [*plusargs, *simulation.plusargs], folder / RESULTS_FILE, False
        with _as_environment(variables), suppress(RuntimeError, SystemExit):
            runner.test(
                module,
                hdl_toplevel_lang="verilog",
                test_args=[word for word in given if not word.startswith("+")],
                plusargs=[word for word in given if word.startswith("+")],
                results_xml=str(results),
                **common,
            )
            ended_well = True
        if results.exists():
            check_results(results)
        if not (ended_well and results.exists()):
            problem = "ended with no results" if ended_well else "failed"
            raise SimulationFailed(f"the simulator {problem}\n{first_errors(folder / LOG_FILE)}")

    return run


@contextmanager
def _as_environment(variables: Mapping[str, str]) -> Iterator[None]:
    """The runner lets this process's own environment override whatever it is given."""
    before = dict(os.environ)
    os.environ.clear()
    os.environ.update({key: text for key, text in variables.items() if key not in _NOT_INHERITED})
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)
