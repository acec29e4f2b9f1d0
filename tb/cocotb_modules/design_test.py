"""The cocotb module that runs one whole-design test, named by the environment."""

import os
from pathlib import Path
from typing import Any

import cocotb

from tb.bench.cases import run_case
from tb.catalog import find
from tb.harness.cocotb_transport import CocotbTransport


@cocotb.test()
async def design(dut: Any) -> None:
    case, seed = find(os.environ["TCON_CASE"]), int(os.environ["TCON_SEED"])
    await run_case(case, seed, CocotbTransport(dut, case.design(seed).links), Path())
