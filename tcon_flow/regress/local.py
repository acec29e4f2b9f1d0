"""Runs jobs on this machine."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from typing import TypeVar

from tcon_flow.regress.jobs import Job, Result
from tcon_flow.simulators.tools import ending, python_path

_Item = TypeVar("_Item")
_Outcome = TypeVar("_Outcome")


class Runners:
    """Runner processes, one for each thread that is running a job, kept for later jobs."""

    def __init__(self) -> None:
        self._all: list[subprocess.Popen[bytes]] = []
        self._idle: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        self._closed = False

    def run(self, job: Job) -> Result:
        runner = self._take()
        assert runner.stdin and runner.stdout
        try:
            pickle.dump(job, runner.stdin)
            runner.stdin.flush()
            result: Result = pickle.load(runner.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return Result(job, f"the job's runner {ending(_stop(runner))}")
        self._idle.append(runner)
        return result

    def map(
        self, work: Callable[[_Item], _Outcome], items: Iterable[_Item], at_once: int
    ) -> Generator[_Outcome, None, None]:
        """Call `work`, which may use `run`, on each item, and yield as they finish. Then close."""
        threads = ThreadPoolExecutor(at_once)
        try:
            for future in as_completed([threads.submit(work, item) for item in items]):
                yield future.result()
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            self.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for runner in self._all:
            _stop(runner)

    def _take(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise RuntimeError("the run was stopped")
            if not self._idle:
                self._all.append(_start())
                return self._all[-1]
            return self._idle.pop()


def run_locally(jobs: Iterable[Job], at_once: int) -> Generator[Result, None, None]:
    runners = Runners()
    return runners.map(runners.run, jobs, at_once)


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start() -> subprocess.Popen[bytes]:
    environment = os.environ | {
        "OPENBLAS_NUM_THREADS": "1",  # a process with threads cannot safely fork
        "PYTHONHASHSEED": "0",
        "PYTHONOPTIMIZE": "",  # it would remove every assert
        "PYTHONPATH": python_path(),
        "PYTHONUNBUFFERED": "1",
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "tcon_flow.regress.runner"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        start_new_session=True,
    )


def _stop(runner: subprocess.Popen[bytes]) -> int:
    """Closing its input ends the runner and its job."""
    assert runner.stdin and runner.stdout
    for pipe in (runner.stdin, runner.stdout):
        with suppress(OSError):
            pipe.close()
    return runner.wait()
