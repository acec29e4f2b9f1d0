"""The cocotb module that runs one block test, named by the environment, inside a simulator."""

import os
from typing import Any

import cocotb

from tb.catalog import find


@cocotb.test()
async def block(dut: Any) -> None:
    case, seed = find(os.environ["TCON_CASE"]), int(os.environ["TCON_SEED"])
    await case.function(dut, case.design(seed), case.rng(seed))
