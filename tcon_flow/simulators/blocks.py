"""Runs block tests."""

from collections.abc import Callable
from functools import partial

from tb.block_benches.ports import TOP_FILE_VARIABLE
from tb.catalog import Case
from tb.cocotb_modules.job import job_environment
from tb.harness.sources import COLLISIONS
from tcon_flow.simulators.cocotb_run import build_for_cocotb, run_cocotb
from tcon_flow.simulators.simulation import Simulation
from tcon_flow.simulators.sources import files_under
from tcon_spec.design import Design


def prepare_block_test(
    case: Case, seed: int, build: Design, simulation: Simulation
) -> Callable[[], None]:
    """Build the module, and return the call that runs the test or raises SimulationFailed."""
    assert case.top is not None
    sources = [COLLISIONS, *files_under(simulation.rtl, case.top)]
    command = build_for_cocotb(simulation, sources, case.top)
    environment = job_environment(case, seed, build, simulation.folder)
    environment[TOP_FILE_VARIABLE] = str(simulation.rtl.absolute() / f"{case.top}.v")
    return partial(
        run_cocotb,
        simulation,
        command,
        case.top,
        "tb.cocotb_modules.block_test",
        seed=seed,
        environment=environment,
    )
