"""Runs jobs through a Dask scheduler. Workers need the same install, but no shared disk."""

import time
from collections.abc import Generator, Iterable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from tcon_flow.regress.jobs import Job, Result
from tcon_flow.regress.local import Runners
from tcon_spec.errors import InputError, ToolError

_CONNECT_SECONDS = 10
_POLL_SECONDS = 5
_NO_WORKER_SECONDS = 1800  # a batch queue may be slow to start any

_runners = Runners()  # a worker's own


def run_on_dask(jobs: Iterable[Job], address: str) -> Generator[Result, None, None]:
    """Dask gives the jobs of a worker that dies to the others."""
    try:
        import distributed
    except ImportError as error:
        raise ToolError("--scheduler needs Dask: `pip install 'dask[distributed]'`") from error
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"--scheduler {address}: give it as tcp://HOST:PORT") from error
    except OSError as error:
        raise ToolError(
            f"--scheduler {address}: nothing answers; start one with `dask scheduler`"
        ) from error
    return _results(client, jobs)


def _results(client: Any, jobs: Iterable[Job]) -> Generator[Result, None, None]:
    import distributed

    with client:
        waiting = {client.submit(_run_on_worker, job, pure=False): job for job in jobs}
        deadline = time.monotonic() + _NO_WORKER_SECONDS
        while waiting and time.monotonic() < deadline:
            with client.as_current(), suppress(TimeoutError, CancelledError):
                distributed.wait(list(waiting), _POLL_SECONDS, return_when="FIRST_COMPLETED")
            for future in [future for future in waiting if future.done()]:
                job = waiting.pop(future)
                try:
                    yield future.result()
                except (Exception, CancelledError) as error:
                    yield Result(job, f"Dask lost the job: {error!r}", tool_failed=True)
            if client.status == "running" and client.scheduler_info().get("workers"):
                deadline = time.monotonic() + _NO_WORKER_SECONDS
        for job in waiting.values():
            yield Result(job, f"Dask had no worker for {_NO_WORKER_SECONDS} s", tool_failed=True)


def _run_on_worker(job: Job) -> Result:
    return _runners.run(job)
