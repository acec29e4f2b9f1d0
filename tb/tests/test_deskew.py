"""The joining of links, clock by clock."""

from typing import Any

import numpy as np

from tb.catalog import block_test
from tb.domains import Domain, drive, random_bits, reset
from tb.needs import (
    SEVERAL_LINKS,
)
from tcon_spec.design import Design

_LINE_CLOCKS, _ACTIVE = 10, range(2, 8)
_LATENCY = 2


@block_test("tcon_deskew", needs=[SEVERAL_LINKS])
async def test_links_a_word_apart_leave_together_with_the_first_links_syncs(
    dut: Any, design: Design, rng: np.random.Generator
) -> None:
    links, clock = len(dut.links_de), Domain(dut.clk, dut.rst_n)
    every = (1 << links) - 1
    drive(dut, links_de=0, links_locked=every, links_hs=0, links_vs=0, links_pixels=0)
    await reset([clock])
    for late_links in [*range(every), *rng.integers(every, size=8)]:
        lateness = [late_links >> link & 1 for link in range(links)]
        words = [random_bits(rng, 24 * links) for _ in range(_LINE_CLOCKS)]
        hs, vs = rng.integers(2, size=(2, _LINE_CLOCKS))
        for now in range(_LINE_CLOCKS):
            places = list(enumerate(now - late for late in lateness))
            de = sum((at in _ACTIVE) << link for link, at in places)
            pixels = sum(words[at] & 0xFFFFFF << 24 * link for link, at in places)
            first_link = now - lateness[0]
            drive(dut, links_de=de, links_pixels=pixels)
            drive(dut, links_hs=hs[first_link], links_vs=vs[first_link])
            await clock.tick()
            leaving = now + 1 - _LATENCY
            assert dut.received_locked.value and dut.received_de.value == (leaving in _ACTIVE)
            if leaving in _ACTIVE:
                assert dut.received_pixels.value == words[leaving]
                assert (dut.received_hs.value, dut.received_vs.value) == (hs[leaving], vs[leaving])
