"""Steps that are long runs of other commands. Each leaves its own report in its own folder."""

import json
import os
import re
import secrets
import shlex
import subprocess
import sys
from dataclasses import replace

from tcon_flow.signoff.outcome import Outcome, Request, cpu_seconds
from tcon_flow.simulators.tools import ending, python_path

_LAST_LINES = 8
_FAILED_JOB = re.compile(r"\[[ \d]+/\d+\] FAIL ")
# Speed ratios vary with the machine's load, so only these figures can fail the `bench` step.
_MEMORY_FIGURES = ("peak_memory_mib", "memory_growth")

_PHOTOGRAPHS = "sample:rocket sample:hubble sample:coffee --frames 6 --profile gamma-dimming"
_FILM = "sample:big-buck-bunny --size 1920x1080"
_FULL_SIZE = {
    "xga-gamma": "sample:coffee --size 1024x768 --profile gamma-dimming",
    "xga-data": "sample:coffee --size 1024x768 --profile data-dimming",
    "short-blanking": f"{_PHOTOGRAPHS} --size 1920x1080 --set 'video.timing=AUO G185HAN01'",
    "short-porch": f"{_PHOTOGRAPHS} --size 1280x800 --set 'video.timing=HannStar HSD070PWW1'",
    "film": _FILM,
    "zone-film": f"{_FILM} --profile zone-dimming --set video.links=2",
    "uhd": "sample:big-buck-bunny --size 3840x2160 --frames 3 --set video.links=4",
}


def _run_tcon(request: Request, *words: str) -> Outcome:
    printed = []
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "tcon_flow", *words, "--out", request.out],
        env={**os.environ, "PYTHONPATH": python_path()},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        for line in process.stdout or ():
            printed.append(line)
            if _FAILED_JOB.match(line):  # the step's own verdict may be an hour away
                print(f"{request.out.name} {line}", end="", flush=True)
    lines = "".join(printed).strip().splitlines()[-_LAST_LINES:]
    summary = f"`tcon {words[0]}`, see {request.out}"
    if process.returncode:
        return Outcome(summary, [f"it {ending(process.returncode)}", *lines])
    return Outcome(summary, rows=[{"It ended with": line} for line in lines if line.strip()])


def regress(request: Request, *words: str) -> Outcome:
    return _run_tcon(request, "regress", *words, "-j", str(request.jobs))


def run_mutants(request: Request, *words: str) -> Outcome:
    return _run_tcon(request, "mutate", *words, "-j", str(request.jobs))


def prove(request: Request) -> Outcome:
    """The formal proofs"""
    return _run_tcon(request, "prove")


def mutate(request: Request) -> Outcome:
    """Mutation testing of the default regression build"""
    return run_mutants(request)


def bench(request: Request) -> Outcome:
    """Reports the speed of checked runs against bare ones, and checks their memory"""
    outcome = _run_tcon(request, "bench")
    if outcome.faults:
        return outcome
    missed = json.loads((request.out / "bench.json").read_text())["missed"]
    faults = [f"{name} misses its target" for name in missed if name in _MEMORY_FIGURES]
    return replace(outcome, faults=faults)


def full_size(request: Request) -> Outcome:
    """Photographs and a film at full size, with every pixel checked"""
    faults, rows = [], []
    for name, options in _FULL_SIZE.items():
        words = ["sim", *shlex.split(options), "--simulator", "verilator"]
        out, start = request.out / name, cpu_seconds()
        if fault := _run_tcon(replace(request, out=out), *words).fault:
            faults.append(f"{name}: {fault}")
            continue
        result, took = json.loads((out / "result.json").read_text()), round(cpu_seconds() - start)
        pixels = result["compared"]["pixels"]
        rows.append({"Run": name, "Frames": result["frames"], "Pixels": pixels, "CPU s": took})
    return Outcome(f"{len(rows)} of {len(_FULL_SIZE)} runs pass", faults, rows)


def nightly(request: Request) -> Outcome:
    """The nightly suite on 50 new seeds, with the soak on the first"""
    words = ["--suite", "nightly", "--seeds", "50", "--seed", str(secrets.randbelow(10**9))]
    outcome = regress(request, *words)
    return replace(outcome, summary=f"`tcon regress {' '.join(words)}`, see {request.out}")


def coverage(request: Request) -> Outcome:
    """The ci suite, with functional and code coverage"""
    return regress(request, "--suite", "ci", "--coverage")


# mutate can use every core, so it starts last of those that run side by side.
STEPS = (prove, full_size, mutate, bench, nightly, coverage)
