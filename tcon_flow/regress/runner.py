"""A process that takes jobs on its standard input and forks once for each.

The fork spares each job the imports, yet a job may crash, hang or be killed and harm no other.
Each has its own process group, which is killed when the job ends or the regression disappears.
"""

import importlib
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import NoReturn

from tb.builds import baseline_for
from tb.catalog import FULL, find
from tb.diagnosis import PICTURES
from tcon_flow.regress.assertions import show_values_in_asserts
from tcon_flow.regress.attempt import attempt
from tcon_flow.regress.failure import add_failure_waves
from tcon_flow.regress.jobs import Job, Result
from tcon_flow.simulators.simulation import LOG_FILE
from tcon_flow.simulators.tools import ending

_BUILD_SECONDS = 3600
_LOG_BYTES = 1 << 20
_WAVES = "*.vcd", "*.fst", "*.wlf", "*.fsdb", "*.vpd", "*.asdb", "*.mxd"


def _serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    show_values_in_asserts()
    with suppress(EOFError, BrokenPipeError):
        while True:
            job = pickle.load(sys.stdin.buffer)
            with suppress(Exception):  # the job will meet the same error, and report it
                _warm_up(job)
            result = _run(job, replies.fileno())
            if job.failure_waves and result.time_ps is not None:
                add_failure_waves(result, lambda again: _run(again, replies.fileno()))
            pickle.dump(result, replies)
            replies.flush()
    os._exit(0)  # a normal exit would try the broken pipe again


def _run(job: Job, not_inherited: int) -> Result:
    with tempfile.TemporaryDirectory(prefix="tcon-", ignore_cleanup_errors=True) as folder:
        result = _supervise(job, Path(folder), not_inherited)
        result.files = _evidence(result, Path(folder))
    return result


def _warm_up(job: Job) -> None:
    """Do once, before the fork, what would take each job longer than a short test does."""
    if find(job.address).top is None:
        importlib.import_module("tb.bench.cases")
        baseline_for(job.build or FULL)


def _supervise(job: Job, folder: Path, not_inherited: int) -> Result:
    news, sender = Pipe(duplex=False)
    child = os.fork()
    if child == 0:
        os.close(not_inherited)
        _work(job, folder, sender)
    sender.close()
    result, started = None, time.monotonic()
    with news, suppress(EOFError, OSError):
        for limit in (_BUILD_SECONDS, job.seconds):
            started = time.monotonic()
            if not news.poll(limit):
                result = Result(job, f"ran past its time limit of {limit:g} s", timed_out=True)
            if result or (result := news.recv()):
                break
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(child, signal.SIGKILL)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    result = result or Result(job, f"the job's process {ending(status)} before the test ended")
    result.seconds = time.monotonic() - started
    return result


def _work(job: Job, folder: Path, sender: Connection) -> NoReturn:
    try:
        os.setsid()
        threading.Thread(target=_die_with_the_regression, daemon=True).start()
        log = os.open(folder / LOG_FILE, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
        os.dup2(log, 1)
        os.dup2(log, 2)
        sender.send(attempt(job, folder, lambda: sender.send(None)))
    finally:
        os._exit(0)


def _die_with_the_regression() -> None:
    os.read(0, 1)  # nothing is sent during a job, so this returns only when the pipe closes
    os.killpg(0, signal.SIGKILL)


def _evidence(result: Result, folder: Path) -> dict[str, bytes]:
    files = {}
    if (result.failure or result.job.waves) and (folder / LOG_FILE).exists():
        with (folder / LOG_FILE).open("rb") as log:
            log.seek(max(0, log.seek(0, os.SEEK_END) - _LOG_BYTES))
            files[LOG_FILE] = log.read()
    kept = [*PICTURES * bool(result.failure), *_WAVES * result.job.waves]
    for file in (file for pattern in kept for file in folder.glob(pattern) if file.is_file()):
        files[file.name] = file.read_bytes()
    return files


if __name__ == "__main__":
    _serve()
