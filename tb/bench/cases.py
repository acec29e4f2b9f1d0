"""Runs one top-level test on a transport."""

import json
from pathlib import Path

import numpy as np

from tb import coverage
from tb.bench.bench import Bench
from tb.bench.counts import write_counts
from tb.builds import baseline_for
from tb.catalog import Case
from tb.harness.transport import Transport
from tcon_spec.design import Design


async def run_case(
    case: Case, seed: int, build: Design, transport: Transport, folder: Path
) -> None:
    """Raises if the test fails. A pass leaves its coverage and check counts in `folder`."""
    bench = Bench(build, transport, np.random.default_rng([seed, 2]))
    if case.is_portable and not case.true_size:
        bench.baseline = baseline_for(build) or build
    bench.checker.on_frame.append(
        lambda frame: coverage.sample_frame(frame.design, frame.observed, frame.expected)
    )
    bench.checker.on_event.append(coverage.sample_event)
    await bench.power_on()
    await case.function(bench, case.rng(seed))
    await bench.finish()
    checker = bench.checker
    write_counts(folder, checker.scoreboards, checker.compared, checker.frame_counts)
    (folder / "functional.json").write_text(json.dumps(coverage.hits()))
