"""Builds the harness around a design's Verilog, and runs the testbench on it."""

import subprocess
from collections.abc import Awaitable, Callable, Coroutine, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from tb.bench import Bench
from tb.catalog import SIMULATORS, Case
from tb.cocotb_modules.job import job_environment
from tb.harness.replay import Replay
from tb.harness.sources import (
    DRIVER,
    HARNESS,
    STAND_IN,
    SYSTEM,
    UNCOUNTED,
    harness_defines,
    harness_plusargs,
)
from tb.harness.transport import PipeTransport, SimulatorEnded, SimulatorStalled
from tcon_flow.files.cache import cached
from tcon_flow.simulators.cocotb_run import build_for_cocotb, cocotb_environment, run_cocotb
from tcon_flow.simulators.cocotb_runner import prepare_with_runner
from tcon_flow.simulators.simulation import LOG_FILE, Simulation, SimulationFailed
from tcon_flow.simulators.sources import files_under
from tcon_flow.simulators.tools import ending, first_errors
from tcon_flow.simulators.verilator import build_verilator, can_write_fst
from tcon_spec.design import Design
from tcon_spec.errors import ToolError

_HARNESS_TOP = "tcon_harness"
_COMPILED_ROWS, _COCOTB_ROWS = 1 << 16, 1 << 11  # in a block
_MOST_BLOCKS = 48
_LARGE_FRAME_CLOCKS = 100_000
_SERIAL_AIMS = {"tcon_top", "tcon_lvds_receiver", "tcon_deserialiser", "tcon_cdc_reset"}
_GRACE_SECONDS = 60  # to write waves and coverage


def prepare_design_test(
    case: Case, seed: int, build: Design, simulation: Simulation
) -> Callable[[], None]:
    """Build the design, and return the call that runs the test or raises."""
    entry, test = _entry_for(case, build), (_HARNESS_TOP, "tb.cocotb_modules.design_test")
    if simulation.simulator not in SIMULATORS:
        return prepare_with_runner(
            simulation,
            [HARNESS, *SYSTEM, *design_sources(simulation.rtl, entry)],
            *test,
            seed=seed,
            environment=job_environment(case, seed, build, simulation.folder),
            defines=harness_defines(build, entry),
            plusargs=harness_plusargs(build),
        )
    command = build_harness(simulation, build, entry)
    if simulation.simulator != "compiled":
        command += harness_plusargs(build)
        environment = job_environment(case, seed, build, simulation.folder)
        return partial(run_cocotb, simulation, command, *test, seed=seed, environment=environment)

    def run() -> None:
        from tb.bench.cases import run_case  # only tests need cocotb-coverage

        with connected(simulation, command, build, seed) as transport:
            complete(run_case(case, seed, build, transport, simulation.folder))

    return run


def _entry_for(case: Case, build: Design) -> str:
    """A large build's tests have long waits and frames, in which serial bits cost the most."""
    is_large = build.raster.frame_clocks > _LARGE_FRAME_CLOCKS
    return (
        "words"
        if case.is_portable and is_large and _SERIAL_AIMS.isdisjoint(case.modules)
        else "serial"
    )


def run_scenario(
    simulation: Simulation,
    build: Design,
    scenario: Callable[[Bench], Awaitable[None]],
    *,
    design: Design | None = None,
    entry: str = "serial",
    replay: tuple[Path, Path] | None = None,
    watch: Callable[[Bench], None] = lambda _: None,
) -> Bench:
    """Boot `build`, set it up for `design`, and run the scenario with every scoreboard on.

    replay: where to leave the run's stimulus and trace, for tcon_harness.v to play again.
    watch: receives the `Bench` before power-on.
    Raises CheckFailed on a mismatch. The same arguments give the same run.
    """

    async def whole(bench: Bench) -> None:
        watch(bench)
        await bench.power_on(design)
        await scenario(bench)
        await bench.finish()

    command = build_harness(simulation, build, entry)
    with connected(simulation, command, design or build, replayable=bool(replay)) as transport:
        bench, vectors = Bench(build, transport, np.random.default_rng(0)), Replay(build)
        if replay:
            bench.taps.append(vectors.add)
        complete(whole(bench))
    if replay:
        vectors.write(*replay)
    return bench


def design_sources(rtl: Path, entry: str) -> list[Path]:
    files = files_under(rtl, "tcon_top")
    if entry == "words":
        return [STAND_IN, *(file for file in files if file.stem != "tcon_deserialiser")]
    return files


def build_harness(simulation: Simulation, build: Design, entry: str = "serial") -> list[str]:
    """Build if need be, and return the simulator's command."""
    sources, defines = (
        [*SYSTEM, *design_sources(simulation.rtl, entry)],
        harness_defines(build, entry),
    )
    sources[:0] = [UNCOUNTED] * simulation.coverage
    if simulation.simulator != "compiled":
        flags = defines if simulation.simulator == "icarus" else [*defines, "--timing"]
        return build_for_cocotb(simulation, [HARNESS, *sources], _HARNESS_TOP, flags)
    executable = build_compiled([*sources, DRIVER], "tcon_system", defines, entry, simulation)
    return [str(executable)]


def build_compiled(
    sources: list[Path], top: str, defines: list[str], entry: str, simulation: Simulation
) -> Path:
    """Long runs enter at the words, and repay a slower compile."""
    return build_verilator(
        [*sources, defines_header(defines)],
        top,
        flags=[*defines, "-O3", *simulation.build_args],
        waves=simulation.waves,
        fst=simulation.is_windowed and can_write_fst(),
        coverage=simulation.coverage,
        optimize="-O2" if entry == "words" and not simulation.coverage else "-O1",
    )


def defines_header(defines: list[str]) -> Path:
    """The Verilog's defines, for the C++."""
    text = "".join(f"#define {define[2:].replace('=', ' ')}\n" for define in defines)
    return cached("control", [text], lambda to: (to / "defines.h").write_text(text)) / "defines.h"


@contextmanager
def connected(
    simulation: Simulation,
    command: list[str],
    design: Design,
    seed: int = 0,
    replayable: bool = False,
) -> Iterator[PipeTransport]:
    """A transport on a simulator in another process, which does not outlive the block.

    replayable: the compiled simulator gives the very vectors that tcon_harness.v would.
    """
    compiled, log = simulation.simulator == "compiled", simulation.folder / LOG_FILE
    rows = _COMPILED_ROWS if compiled and not replayable else _COCOTB_ROWS
    # A frame's worth keeps the simulator busy while the frame before is checked.
    blocks = min(_MOST_BLOCKS, 4 + design.raster.frame_clocks // rows)
    transport = PipeTransport(design, rows, blocks, simulation.seconds)
    command = [*command, *transport.plusargs, *harness_plusargs(design), *simulation.plusargs]
    command += [f"+seed={seed}", f"+harness_edges={replayable:d}"] * compiled
    environment = (
        None
        if compiled
        else cocotb_environment(simulation, _HARNESS_TOP, "tb.cocotb_modules.vector_server")
    )
    with log.open("ab") as output:
        try:
            process = subprocess.Popen(
                command,
                cwd=simulation.folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                pass_fds=transport.descriptors,
            )
        except OSError as error:
            transport.close()
            raise ToolError(f"cannot run {command[0]}: {error.strerror}") from error
        finally:
            transport.started()
    try:
        yield transport
    except SimulatorEnded:
        cause = f"{ending(process.wait())} before the run's end"
        raise SimulationFailed(f"the simulator {cause}\n{first_errors(log)}") from None
    except SimulatorStalled:
        process.kill()
        raise SimulationFailed("the simulator ran past its time limit") from None
    except BaseException as error:
        if isinstance(error, KeyboardInterrupt) or not simulation.waves:
            process.kill()
        raise
    finally:
        transport.close()
        with suppress(subprocess.TimeoutExpired):
            process.wait(_GRACE_SECONDS)
        process.kill()
        process.wait()
    if process.returncode:
        raise SimulationFailed(f"the simulator {ending(process.returncode)}\n{first_errors(log)}")


def complete(coroutine: Coroutine[Any, Any, None]) -> None:
    """Run the testbench on a PipeTransport, which blocks where cocotb would suspend."""
    with suppress(StopIteration):
        coroutine.send(None)
        coroutine.close()
        raise TypeError("a top-level test may await only its bench")
