"""Builds and runs one job, in the process that was forked for it."""

import json
import math
import os
import resource
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tb.catalog import find
from tcon_flow.coverage.counts import read_counts
from tcon_flow.regress.failure import locate_failure
from tcon_flow.regress.jobs import Job, Result
from tcon_flow.simulators.blocks import prepare_block_test
from tcon_flow.simulators.designs import prepare_design_test
from tcon_flow.simulators.simulation import (
    COVERAGE_FILE,
    REACHED_FILE,
    Simulation,
    SimulationFailed,
)
from tcon_spec.errors import TconError, ToolError


def attempt(job: Job, folder: Path, on_built: Callable[[], None]) -> Result:
    result = Result(job)
    try:
        case = find(job.address)
        build = job.build or case.design(job.seed)
        rtl = job.verilog(build)
        simulation = _simulation(job, rtl, folder)
        prepare = prepare_block_test if case.top else prepare_design_test
        run = prepare(case, job.seed, build, simulation)
        on_built()
        before = sum(os.times()[:4])
        if job.cpu_limit:
            _limit_cpu(job.cpu_limit + math.ceil(time.process_time()))
        run()
        result.cpu_seconds = sum(os.times()[:4]) - before
        # Only a test that passed has checked what it covered.
        result.functional = _read_json(folder / "functional.json")
        result.comparisons = _read_json(folder / "comparisons.json")
        result.compared = _read_json(folder / "compared.json")
        result.frames = _read_json(folder / "frames.json")
        result.performed = _read_json(folder / "performed.json")
        result.skipped = _read_json(folder / "skipped.json")
        result.algorithm_checks = _read_json(folder / "algorithm_checks.json")
        if (reached := folder / REACHED_FILE).exists():
            result.reached = frozenset(map(int, reached.read_text().split()))
        if job.coverage:
            result.code = read_counts(folder / COVERAGE_FILE, rtl)
    except TconError as error:
        result.failure = str(error) or type(error).__name__
        result.tool_failed = isinstance(error, ToolError)
        result.time_ps = error.time_ps if isinstance(error, SimulationFailed) else None
    except BaseException as error:  # a skip and sys.exit() are failures too
        headline = ": ".join(filter(None, (type(error).__name__, str(error))))
        result.failure = f"{headline}\n{_traceback(error)}"
    if result.failure and not result.tool_failed:
        locate_failure(result, folder)
    if result.failure:
        print(result.failure)  # into the log
    return result


def _simulation(job: Job, rtl: Path, folder: Path) -> Simulation:
    plusargs = job.plusargs + (job.window.plusargs if job.window else ())
    return Simulation(
        *(job.simulator, rtl, folder, job.waves, job.coverage, plusargs),
        build_args=job.build_args,
        is_windowed=job.window is not None,
    )


def _traceback(error: BaseException) -> str:
    """From the test's own function on, if it was running."""
    frames = traceback.extract_tb(error.__traceback__)
    start = next((n for n, frame in enumerate(frames) if frame.name.startswith("test_")), 0)
    return "".join(traceback.format_list(frames[start:]))


def _limit_cpu(seconds: int) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds + 1))


def _read_json(file: Path) -> dict[str, Any]:
    return json.loads(file.read_text()) if file.exists() else {}
