"""Runs one top-level test on a transport."""

import json
from pathlib import Path

import numpy as np

from tb import coverage
from tb.bench.bench import Bench
from tb.bench.counts import write_counts
from tb.builds import baseline_for
from tb.catalog import Case
from tb.diagnosis.evidence import Evidence
from tb.diagnosis.report import write_diagnosis
from tb.harness.transport import SimulatorEnded, SimulatorStalled, Transport
from tcon_spec.design import Design


async def run_case(
    case: Case, seed: int, build: Design, transport: Transport, folder: Path
) -> None:
    """Raises if the test fails. It leaves its counts in `folder`, or else its diagnosis."""
    bench = Bench(build, transport, np.random.default_rng([seed, 2]))
    if case.is_portable and not case.true_size:
        bench.baseline = baseline_for(build) or build
    bench.checker.on_frame.append(
        lambda frame: coverage.sample_frame(frame.design, frame.observed, frame.expected)
    )
    bench.checker.on_event.append(coverage.sample_event)
    evidence = Evidence(build, case.modules)
    bench.checker.on_frame.insert(0, evidence.frames.append)
    try:
        await bench.power_on()
        await case.function(bench, case.rng(seed))
        await bench.finish()
    except (SimulatorEnded, SimulatorStalled):
        raise
    except Exception as error:
        evidence.close(bench)
        write_diagnosis(evidence, error, folder)
        raise
    checker = bench.checker
    write_counts(folder, checker.scoreboards, checker.compared, checker.frame_counts)
    (folder / "functional.json").write_text(json.dumps(coverage.hits()))
