"""The cocotb module that runs one block test, named by the environment, inside a simulator."""

import json
import os
import sys
from pathlib import Path
from typing import Any

import cocotb

from tb.catalog import find


@cocotb.test()
async def block(dut: Any) -> None:
    case, seed = find(os.environ["TCON_CASE"]), int(os.environ["TCON_SEED"])
    await case.function(dut, case.design(seed), case.rng(seed))
    if coverage := sys.modules.get("tb.coverage"):  # only a test that samples it has imported it
        Path("functional.json").write_text(json.dumps(coverage.hits()))
