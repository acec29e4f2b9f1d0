"""The cocotb module that runs one block test, named by the environment, inside a simulator."""

import json
import sys
from pathlib import Path
from typing import Any

import cocotb

from tb.cocotb_modules.job import running_job


@cocotb.test()
async def block(dut: Any) -> None:
    case, seed, build = running_job()
    await case.function(dut, build, case.rng(seed))
    if coverage := sys.modules.get("tb.coverage"):  # only a test that samples it has imported it
        Path("functional.json").write_text(json.dumps(coverage.hits()))
