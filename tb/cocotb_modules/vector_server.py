"""The cocotb module that plays vectors for a testbench in another process, as driver.cpp does."""

import os
from typing import Any

import cocotb

from tb.harness.cocotb_transport import CocotbTransport
from tb.harness.transport import REQUEST, shared_vectors


@cocotb.test()
async def serve(dut: Any) -> None:
    names = ("memory", "requests", "replies", "rows", "links", "words")
    memory, requests, replies, rows, links, words = (int(cocotb.plusargs[name]) for name in names)
    stimulus, trace = shared_vectors(memory, rows, links, words)
    transport = CocotbTransport(dut, links, words)
    while request := os.read(requests, REQUEST.size):
        first, count = REQUEST.unpack(request)
        trace[first : first + count] = await transport.exchange(stimulus[first : first + count])
        try:
            os.write(replies, b"\0")
        except BrokenPipeError:
            return
