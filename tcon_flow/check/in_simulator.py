"""The cocotb test of `tcon check`. It reads its job, and leaves a verdict or an input error."""

import pickle
from pathlib import Path
from typing import Any

import cocotb

from scoreboards.compliance import Verdict, run_suite
from tcon_spec.errors import InputError

JOB_FILE = "tcon-job.pickle"
VERDICT_FILE = "tcon-verdict.pickle"


@cocotb.test()
async def compliance(dut: Any) -> None:
    design, sequences = pickle.loads(Path(JOB_FILE).read_bytes())
    options = {key: getattr(design, key) for key in ("lag", "tie", "boot_clocks", "own_stretch")}
    outcome: Verdict | InputError
    try:
        for name in design.parameters:  # Icarus only warns
            if not hasattr(dut, name):
                raise InputError(f"design.parameters: {design.top} has no parameter {name}")
        outcome = await run_suite(dut, design.settings, design.pins, sequences=sequences, **options)
    except InputError as error:
        outcome = error
    Path(VERDICT_FILE).write_bytes(pickle.dumps(outcome))
