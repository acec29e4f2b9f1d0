"""Runs Icarus block tests in forks of simulators that have already started."""

import json
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable, Generator, Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import TypeVar

from tb.block_benches.ports import TOP_FILE_VARIABLE
from tb.catalog import find
from tb.cocotb_modules.job import job_environment
from tb.harness.sources import COLLISIONS
from tcon_flow.mutate.instrument import MUTANT_FILE, NO_MUTANT
from tcon_flow.regress.jobs import Job, Result
from tcon_flow.regress.local import Runners
from tcon_flow.simulators.cocotb_run import (
    RESULTS_FILE,
    build_for_cocotb,
    check_results,
    cocotb_environment,
)
from tcon_flow.simulators.simulation import LOG_FILE, REACHED_FILE, Simulation, SimulationFailed
from tcon_flow.simulators.sources import files_under
from tcon_flow.simulators.tools import ending, first_errors
from tcon_spec.errors import ToolError

_MAX_IDLE = 8  # each holds some 80 MB
_Item = TypeVar("_Item")
_Outcome = TypeVar("_Outcome")


class ForkingRunners(Runners):
    """For jobs of one seed, on one folder of instrumented Verilog."""

    def __init__(self) -> None:
        super().__init__()
        self._forks = _Forks()

    def run(self, job: Job) -> Result:
        can_fork = job.simulator == "icarus" and find(job.address).top is not None
        return self._forks.run(job) if can_fork else super().run(job)

    def map(
        self, work: Callable[[_Item], _Outcome], items: Iterable[_Item], at_once: int
    ) -> Generator[_Outcome, None, None]:
        with closing(self._forks):
            yield from super().map(work, items, at_once)


class _Forks:
    """Several threads may share it."""

    def __init__(self) -> None:
        self._all: list[_Simulator] = []
        self._idle: list[_Simulator] = []
        self._lock = threading.Lock()
        self._closed = False

    def run(self, job: Job) -> Result:
        simulator = self._take(job)
        result = simulator.run(job)
        with self._lock:
            self._idle.append(simulator)
            if len(self._idle) > _MAX_IDLE:
                self._all.remove(oldest := self._idle.pop(0))
                oldest.close()
        return result

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for simulator in self._all:
                simulator.close()

    def _take(self, job: Job) -> "_Simulator":
        top = find(job.address).top
        assert top is not None
        with self._lock:
            if self._closed:
                raise RuntimeError("the run was stopped")
            for simulator in self._idle:
                if simulator.top == top:
                    self._idle.remove(simulator)
                    return simulator
            self._all.append(_Simulator(job, top))
            return self._all[-1]


class _Simulator:
    def __init__(self, job: Job, top: str) -> None:
        assert job.rtl is not None
        self.top = top
        self._scratch = tempfile.TemporaryDirectory(prefix="tcon-", ignore_cleanup_errors=True)
        self._folder = Path(self._scratch.name)
        simulation = Simulation("icarus", job.rtl, self._folder)
        command = build_for_cocotb(simulation, [COLLISIONS, *files_under(job.rtl, top)], top)
        module = "tb.cocotb_modules.forking_block_test"
        replies, its_end = os.pipe()
        environment = cocotb_environment(simulation, top, module, job.seed)
        environment |= {"TCON_REPLIES": str(its_end), TOP_FILE_VARIABLE: str(job.rtl / f"{top}.v")}
        with (self._folder / LOG_FILE).open("ab") as log:
            self._process = subprocess.Popen(
                [*command, "+fault_in_file"],
                cwd=self._folder,
                env=environment,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=subprocess.STDOUT,
                pass_fds=[its_end],
                start_new_session=True,
            )
        os.close(its_end)
        self._replies = os.fdopen(replies)

    def run(self, job: Job) -> Result:
        results, reached = self._folder / RESULTS_FILE, self._folder / REACHED_FILE
        results.unlink(missing_ok=True)
        for file in (reached, self._folder / LOG_FILE):
            file.write_bytes(b"")
        number = int(job.plusargs[0].removeprefix("+fault=")) if job.plusargs else NO_MUTANT
        (self._folder / MUTANT_FILE).write_text(f"{number % 2**32:x}\n")
        status, cpu_seconds = self._fork(job)
        result = Result(job, cpu_seconds=cpu_seconds, timed_out=status == -signal.SIGALRM)
        try:
            if results.exists():
                check_results(results)
            if status or not results.exists():
                problem = ending(status) if status else "ended with no results"
                raise SimulationFailed(f"the simulator {problem}")
        except SimulationFailed as error:
            result.failure = str(error)
        result.reached = frozenset(map(int, reached.read_text().split()))
        return result

    def close(self) -> None:
        assert self._process.stdin
        if self._process.poll() is None:
            os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()
        with suppress(OSError):
            self._process.stdin.close()
        self._replies.close()
        self._scratch.cleanup()

    def _fork(self, job: Job) -> tuple[int, float]:
        assert self._process.stdin
        case = find(job.address)
        build = job.build or case.design(job.seed)
        request = {
            "address": job.address,
            "environment": job_environment(case, job.seed, build, self._folder),
            "cpu_limit": job.cpu_limit,
            "seconds": job.seconds,
        }
        try:
            self._process.stdin.write(f"{json.dumps(request)}\n".encode())
            self._process.stdin.flush()
            status, cpu_seconds = json.loads(self._replies.readline())
        except (OSError, ValueError) as error:  # the parent ran no mutant, so this is no kill
            cause = first_errors(self._folder / LOG_FILE)
            raise ToolError(f"the simulator of {self.top} ended early:\n{cause}") from error
        return status, cpu_seconds
