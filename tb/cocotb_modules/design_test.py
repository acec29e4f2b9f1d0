"""The cocotb module that runs one top-level test, named by the environment."""

from pathlib import Path
from typing import Any

import cocotb

from tb.bench.cases import run_case
from tb.cocotb_modules.job import running_job
from tb.harness.cocotb_transport import CocotbTransport
from tb.harness.layout import trace_words


@cocotb.test()
async def design(dut: Any) -> None:
    case, seed, build = running_job()
    transport = CocotbTransport(dut, build.links, trace_words(build))
    await run_case(case, seed, build, transport, Path())
