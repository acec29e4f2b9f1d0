"""Runs block tests."""

from collections.abc import Callable
from functools import partial

from tb.block_benches.ports import TOP_FILE_VARIABLE
from tb.catalog import SIMULATORS, Case
from tb.cocotb_modules.job import job_environment
from tb.harness.sources import COLLISIONS
from tcon_flow.simulators.cocotb_run import build_for_cocotb, run_cocotb
from tcon_flow.simulators.cocotb_runner import prepare_with_runner
from tcon_flow.simulators.simulation import Simulation
from tcon_flow.simulators.sources import files_under
from tcon_spec.design import Design


def prepare_block_test(
    case: Case, seed: int, build: Design, simulation: Simulation
) -> Callable[[], None]:
    """Build the module, and return the call that runs the test or raises SimulationFailed."""
    assert case.top is not None
    sources = [COLLISIONS, *files_under(simulation.rtl, case.top)]
    environment = job_environment(case, seed, build, simulation.folder)
    environment[TOP_FILE_VARIABLE] = str(simulation.rtl.absolute() / f"{case.top}.v")
    test = case.top, "tb.cocotb_modules.block_test"
    if simulation.simulator not in SIMULATORS:
        return prepare_with_runner(simulation, sources, *test, seed=seed, environment=environment)
    command = build_for_cocotb(simulation, sources, case.top)
    return partial(run_cocotb, simulation, command, *test, seed=seed, environment=environment)
