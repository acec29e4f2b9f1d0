"""In simulation, a RAM corrupts a word that is read while it is written, and no other."""

from typing import Any

from cocotb.clock import Clock
from numpy.random import Generator

from tb.catalog import DEFAULT_BUILD_ONLY, FULL, block_test
from tb.domains import PERIOD_PS, drive, random_bits
from tcon_spec.design import Design

_OUR_OWN_RAMS = (DEFAULT_BUILD_ONLY,)  # a user's build may hold macros


@block_test("tcon_ram_32x48", designs={"one-clock": FULL}, needs=_OUR_OWN_RAMS)
@block_test("tcon_cdc_ram_8x70", designs={"two-clocks": FULL}, needs=_OUR_OWN_RAMS)
async def test_only_the_word_being_written_is_spoiled(
    dut: Any, design: Design, rng: Generator
) -> None:
    clocks = [dut[name] for name in ("clk", "write_clk", "read_clk") if hasattr(dut, name)]
    for clock in clocks:
        Clock(clock, PERIOD_PS, "ps").start(start_high=False)

    async def clock_in(**levels: int) -> Any:
        drive(dut, **levels)
        await clocks[0].rising_edge
        await clocks[0].falling_edge
        return dut.read_data.value

    old, new = (random_bits(rng, len(dut.write_data)) for _ in range(2))
    await clock_in(write_enable=1, write_address=1, write_data=old, read_enable=0, read_address=1)
    assert int(await clock_in(write_enable=0, read_enable=1)) == old
    assert int(await clock_in(write_enable=1, read_enable=0)) == old
    assert int(await clock_in(write_address=0, read_enable=1)) == old
    spoiled = await clock_in(write_address=1, write_data=new)
    if spoiled.is_resolvable:
        assert int(spoiled) not in (old, new)
    else:
        assert set(str(spoiled)) == {"X"}
    assert int(await clock_in(write_enable=0)) == new
