"""The two-flop synchroniser and the reset synchroniser."""

from typing import Any

from cocotb.triggers import Timer
from numpy.random import Generator

from tb.catalog import FULL, block_test, small
from tb.domains import PERIOD_PS, Domain, reset
from tcon_spec.design import Design


@block_test("tcon_cdc_sync", designs={"low": FULL})
@block_test("tcon_cdc_sync_high", designs={"high": FULL})
async def test_a_level_takes_two_clocks(dut: Any, design: Design, rng: Generator) -> None:
    domain, idle = Domain(dut.clk, dut.rst_n), int(dut._name.endswith("high"))
    dut.source.value = 1 - idle
    await reset([domain])
    levels = [1 - idle, *rng.integers(2, size=40).tolist()]
    seen = []
    for level in levels:
        seen.append(int(dut.synced.value))
        dut.source.value = level
        await domain.tick()
    assert seen == [idle, idle, *levels[:-2]]


@block_test(
    "tcon_cdc_reset", designs={"async": FULL, "sync": small("bypass", build={"reset": "sync"})}
)
async def test_reset_is_released_in_step_with_the_clock(
    dut: Any, design: Design, rng: Generator
) -> None:
    domain = Domain(dut.clk, dut.async_rst_n)
    await domain.tick(4)
    is_async = design.settings.build.reset == "async"
    for level in (1, 0) * 8:
        await dut.clk.rising_edge
        await Timer(int(rng.integers(1, PERIOD_PS - 2)), "ps")
        dut.async_rst_n.value = level
        await Timer(1, "ps")
        seen = [int(dut.sync_rst_n.value)]
        for _ in range(3):
            await dut.clk.rising_edge
            await Timer(1, "ps")
            seen.append(int(dut.sync_rst_n.value))
        at_once = is_async and level == 0
        assert seen == ([0] * 4 if at_once else [1 - level, 1 - level, level, level])
