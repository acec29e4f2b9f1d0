"""Adds the time and the suspect to a failed job, and the waves around that time."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from tb.catalog import SIMULATORS, find
from tb.diagnosis import DIAGNOSIS_FILE
from tb.harness.sources import clock_ps
from tcon_flow.regress.gtkwave import gtkwave_layout
from tcon_flow.regress.jobs import Job, Result
from tcon_flow.simulators.simulation import FST_FILE, LAYOUT_FILE, WAVES_FILE, Window
from tcon_flow.simulators.sources import modules_under

# The frame before the failure holds the cause of a wrong decision.
_FRAMES_BEFORE, _FRAMES_AFTER = 2, 0.5
_BLOCK_TEST_CLOCK_PS = 10_000
_BLOCK_TEST_CLOCKS = 20_000
_CORE = "tcon_core_stream"  # a block test that holds it narrows nothing down
_SLOWDOWN = 10  # while waves are written


def locate_failure(result: Result, folder: Path) -> None:
    assert result.failure
    message = result.failure
    if (folder / DIAGNOSIS_FILE).exists():
        found = json.loads((folder / DIAGNOSIS_FILE).read_bytes())
        result.time_ps, result.suspect = found["time_ps"], found["suspect"]
        result.frame_ps, lines = found["frame_ps"], found["lines"]
        message = found["headline"] or message  # a scoreboard's traceback adds nothing
    elif result.time_ps is not None and (top := find(result.job.address).top):
        lines, modules = [f"Time: {result.time_ps} ps"], modules_under(_rtl(result.job), top)
        if _CORE not in modules:
            result.suspect, result.isolated_to = top, len(modules)
            lines.append(f"Most likely at fault: {top}, tested on its own")
    else:
        return
    result.failure = "\n".join([message.rstrip(), *lines])


def add_failure_waves(result: Result, run: Callable[[Job], Result]) -> None:
    """Run the failed job again, with waves only around the time at which it failed."""
    job, time = result.job, result.time_ps
    assert time is not None
    span = result.frame_ps or _BLOCK_TEST_CLOCKS * _BLOCK_TEST_CLOCK_PS // _FRAMES_BEFORE
    window = Window(max(0, time - _FRAMES_BEFORE * span), time + round(_FRAMES_AFTER * span))
    seconds = _SLOWDOWN * job.seconds
    again = run(replace(job, waves=True, coverage=False, window=window, seconds=seconds))
    result.files = again.files | result.files
    notes = []
    if (again.cause, again.time_ps) != (result.cause, time):
        notes.append(f"The run with waves ended differently: {again.headline or 'it passed'}")
    waves = next((name for name in (FST_FILE, WAVES_FILE) if name in again.files), None)
    if waves == WAVES_FILE:
        notes.append("The waves are VCD: for FST, Verilator needs liblz4-dev and zlib1g-dev")
    if waves and job.simulator in SIMULATORS:
        result.files[LAYOUT_FILE] = _layout(job, waves, time).encode()
    result.failure = "\n".join([result.failure or "", *notes])


def _rtl(job: Job) -> Path:
    return job.verilog(job.build or find(job.address).design(job.seed))


def _layout(job: Job, waves: str, time_ps: int) -> str:
    case = find(job.address)
    build = job.build or case.design(job.seed)
    source = _rtl(job) / f"{case.top or 'tcon_top'}.v"
    if case.top:
        return gtkwave_layout(waves, source, case.top, time_ps, _BLOCK_TEST_CLOCK_PS)
    system = "TOP.tcon_system" if job.simulator == "compiled" else "tcon_harness.vectors.system"
    return gtkwave_layout(waves, source, f"{system}.dut", time_ps, clock_ps(build))
