"""Steps that are long runs of other commands. Each leaves its own report in its own folder."""

import os
import subprocess
import sys

from tcon_flow.signoff.outcome import Outcome, Request
from tcon_flow.simulators.tools import ending, python_path

_LAST_LINES = 8


def run_tcon(request: Request, *words: str) -> Outcome:
    result = subprocess.run(
        [sys.executable, "-P", "-m", "tcon_flow", *words, "--out", request.out],
        env={**os.environ, "PYTHONPATH": python_path()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    lines = result.stdout.strip().splitlines()[-_LAST_LINES:]
    summary = f"`tcon {words[0]}`, see {request.out}"
    if result.returncode:
        return Outcome(summary, [f"it {ending(result.returncode)}", *lines])
    return Outcome(summary, rows=[{"It ended with": line} for line in lines if line.strip()])


def regress(request: Request, *words: str) -> Outcome:
    return run_tcon(request, "regress", *words, "-j", str(request.jobs))


def prove(request: Request) -> Outcome:
    """The formal proofs"""
    return run_tcon(request, "prove")


def mutate(request: Request) -> Outcome:
    """Planted faults"""
    return run_tcon(request, "mutate")


def bench(request: Request) -> Outcome:
    """The speed of checked runs against bare ones"""
    return run_tcon(request, "bench")


def nightly(request: Request) -> Outcome:
    """The nightly suite on 50 seeds, with the soak and the full-size frames"""
    return regress(request, "--suite", "nightly", "--seeds", "50")


def coverage(request: Request) -> Outcome:
    """The ci suite, with functional and code coverage"""
    return regress(request, "--suite", "ci", "--coverage")


# Coverage is last, since its report shows the verdicts of those before it.
STEPS = (prove, mutate, bench, nightly, coverage)
