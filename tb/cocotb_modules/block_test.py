"""The cocotb module that runs one block test, named by the environment, inside a simulator."""

import json
import re
import sys
from pathlib import Path
from typing import Any

import cocotb

from tb.block_benches.ports import ports_under_test
from tb.cocotb_modules.job import running_job

# A test written for the first release leaves these floating. Low, each block behaves as it did.
_LATER_INPUTS = re.compile(
    r"guard_\w+|dark|(steps_)?overdue|frames_open|is_black|may_change|scan_mode"
)


@cocotb.test()
async def block(dut: Any) -> None:
    case, seed, build = running_job()
    for name in filter(_LATER_INPUTS.fullmatch, ports_under_test("input")):
        dut[name].value = 0
    await case.function(dut, build, case.rng(seed))
    if coverage := sys.modules.get("tb.coverage"):  # only a test that samples it has imported it
        Path("functional.json").write_text(json.dumps(coverage.hits()))
