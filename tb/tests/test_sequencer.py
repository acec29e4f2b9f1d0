"""The order and pace of the vertical-blanking sequence, as docs/frames.md gives it."""

from itertools import pairwise, product
from typing import Any

from numpy.random import Generator

from tb.block_benches.ports import ports_under_test
from tb.catalog import block_test
from tb.domains import Domain, drive, reset
from tcon_spec.design import Design

_test = block_test("tcon_sequencer")
_APPLY = ["gamma", "adopt", "build"]
_DRAIN_CLOCKS, _STEP_CLOCKS = 74, 5  # from one pulse to the next, with no block busy
_MOST_CLOCKS = 130  # for a whole pass
_SLOWEST_ANSWER = 1  # clocks for which a block may still seem free after its pulse


def _steps(is_whole: bool, deferred: bool) -> list[str]:
    decide = ["scan", "measure", "decide"] if is_whole else ["scan"]
    return ["commit", *(_APPLY + decide if deferred else decide + _APPLY), "finish"]


class _Block:
    def __init__(self, dut: Any) -> None:
        self.dut, self.clock = dut, Domain(dut.clk, dut.rst_n)
        self.steps = [name for name in ports_under_test("output") if name.startswith("steps_")]
        inputs = ports_under_test("input").keys() - {"clk", "rst_n"}
        drive(dut, **dict.fromkeys(inputs, 0))

    async def watch(self, clocks: int) -> list[tuple[int, str]]:
        """Each pulse, with its clock."""
        pulses = []
        for clock in range(clocks):
            await self.clock.tick()
            drive(self.dut, frames_ended=0, frames_complete=0, wants_pass=0)
            pulses += [(clock, pin[len("steps_") :]) for pin in self.steps if self.dut[pin].value]
        return pulses

    async def names(self, clocks: int = _MOST_CLOCKS) -> list[str]:
        return [name for _, name in await self.watch(clocks)]

    async def booted(self) -> "_Block":
        await reset([self.clock])
        await self.clock.until(self.dut.idle)
        return self


@_test
async def test_the_first_pass_waits_for_the_tables_and_decides_nothing(
    dut: Any, design: Design, rng: Generator
) -> None:
    block = _Block(dut)
    for deferred in (False, True):
        drive(dut, loading=1, deferred=deferred, stored=1)
        await reset([block.clock])
        assert await block.names() == [] and dut.booting.value and not dut.idle.value
        drive(dut, loading=0)
        assert await block.names() == _steps(is_whole=False, deferred=deferred)
        assert dut.idle.value and not dut.booting.value


@_test
async def test_only_a_complete_stored_frame_gives_a_decision(
    dut: Any, design: Design, rng: Generator
) -> None:
    block = await _Block(dut).booted()
    for ended, whole, stored, deferred, unattended, wanted in product((False, True), repeat=6):
        drive(dut, frames_ended=ended, frames_complete=whole, frames_idle=unattended)
        drive(dut, stored=stored, deferred=deferred, wants_pass=wanted)
        if ended or (unattended and wanted):
            assert await block.names() == ["stop", *_steps(ended and whole and stored, deferred)]
        else:
            assert await block.names(_STEP_CLOCKS) == []
        assert dut.idle.value and not dut.booting.value


@_test
async def test_each_step_takes_its_specified_time(dut: Any, design: Design, rng: Generator) -> None:
    """The blanking budget relies on these times, and the last pixel must be out before a commit."""
    block = _Block(dut)
    await reset([block.clock])
    assert await block.clock.until(dut.steps_commit) == 3
    await block.clock.until(dut.idle)
    drive(dut, frames_ended=1, frames_complete=1, stored=1)
    clocks = sorted({clock for clock, _ in await block.watch(_MOST_CLOCKS)})
    gaps = [later - earlier for earlier, later in pairwise(clocks)]
    assert gaps == [_DRAIN_CLOCKS, *[_STEP_CLOCKS] * 6]


@_test
async def test_each_step_waits_for_its_blocks(dut: Any, design: Design, rng: Generator) -> None:
    block = await _Block(dut).booted()
    drive(dut, frames_ended=1, frames_complete=1, stored=1)
    await block.watch(1)
    for step in ("commit", "scan", "decide", *_APPLY, "finish"):
        await block.clock.until(dut[f"steps_{step}"], within=_MOST_CLOCKS)
        await block.clock.tick(_SLOWEST_ANSWER)
        drive(dut, busy=1)
        assert await block.names(int(rng.integers(8, 30))) == [] and not dut.idle.value
        drive(dut, busy=0)
    await block.clock.until(dut.idle, within=_STEP_CLOCKS)
