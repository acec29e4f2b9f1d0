"""Real processes on loopback: a Dask scheduler with two workers, and a regression to interrupt."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import psutil
import pytest

DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def written(file):
    text = wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}") and file)
    return json.loads(text.read_text())


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def note(tcon, tmp_path, monkeypatch):
    monkeypatch.setenv("NOTE", str(tmp_path / "note.json"))
    return tmp_path / "note.json"


@pytest.fixture
def start(note, tmp_path):
    with ExitStack() as stack:

        def start(command, **variables):
            # A shell starts its background jobs with SIGINT ignored, and children inherit that.
            heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
            process = subprocess.Popen(
                command, cwd=tmp_path, env=os.environ | variables, preexec_fn=heed
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


@pytest.mark.slow
def test_dask_gives_the_local_results_though_a_worker_is_killed(tcon, start, note):
    start([*DASK, "scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", "scheduler.json"])
    address = written(note.with_name("scheduler.json"))["address"]
    worker = [*DASK, "worker", address, *LOOPBACK, "--no-nanny", "--nthreads", "1"]
    workers = {name: start([*worker, "--local-directory", name], WORKER=name) for name in "ab"}

    def kill_the_busy_worker():
        busy = written(note)
        workers[busy["worker"]].kill()
        return busy["pid"]

    with ThreadPoolExecutor(1) as thread:
        simulator = thread.submit(kill_the_busy_worker)
        farmed = tcon("regress", "patient", "--seeds", 3, "--scheduler", address)
    assert (farmed.status, farmed.summary["passed"]) == (0, 3)
    assert sorted(each.poll() or 0 for each in workers.values()) == [-signal.SIGKILL, 0]
    wait_for(lambda: has_ended(simulator.result()))
    local = tcon("regress", "patient", "--seeds", 3, "-j", 2)
    assert local.summary["fingerprint"] == farmed.summary["fingerprint"]
    assert len({job["fingerprint"] for job in local.summary["jobs"]}) == 3


def test_ctrl_c_ends_the_simulator_and_reports_what_finished(tcon, start, note):
    script = Path(__file__).parents[3] / "regress.py"
    words = ["--tests", "patient", "--seeds", "2", "-j", "1", "--out", "o"]
    regression = start([sys.executable, script, *words])
    simulator = written(note)["pid"]
    regression.send_signal(signal.SIGINT)
    assert regression.wait() == 128 + signal.SIGINT
    wait_for(lambda: has_ended(simulator))
    out = note.with_name("o")
    summary = json.loads((out / "summary.json").read_text())
    assert (summary["verdict"], summary["passed"]) == ("incomplete", 1)
    assert [job["seed"] for job in summary["unfinished"]] == [2]
    assert "incomplete: 1 of 2 jobs" in (out / "junit.xml").read_text()
    assert "Regression incomplete" in (out / "index.html").read_text()
    resumed = tcon("regress", "patient", "--rerun-failed", out=out)
    assert (resumed.status, resumed.summary["passed"]) == (0, 2)
    assert resumed.summary["jobs"][0] == summary["jobs"][0]
