"""The blocks that keep a duty, its compensation, its references and its frame together."""

from itertools import product
from typing import Any

from numpy.random import Generator

from tb.catalog import block_test
from tb.domains import Domain, drive, started
from tcon_spec.design import Design

_GAMMA, _FULL_LIGHT = 1, 255
_TARGET_CLOCKS = 7


@block_test("tcon_target", simulators=["icarus"])
async def test_a_target_keeps_the_sequencer_waiting_until_it_is_done(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, floor=26)
    await clock.pulse(dut.start)
    for clocks in range(1, _TARGET_CLOCKS + 3):
        assert dut.busy.value == (clocks <= _TARGET_CLOCKS)
        assert dut.done.value == (clocks == _TARGET_CLOCKS)
        await clock.tick()
    assert dut.duty.value == _FULL_LIGHT  # with no policy


@block_test("tcon_decision")
async def test_a_pair_comes_into_force_only_with_its_references(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, in_force = await started(dut), (_FULL_LIGHT, 0)
    for duty, (compensation, is_written) in enumerate(product(range(4), (False, True)), 100):
        wanted = duty if compensation == _GAMMA else _FULL_LIGHT
        drive(dut, stepped=duty, chosen=compensation, live=wanted - (not is_written))
        await clock.pulse(dut.steps_decide)
        drive(dut, chosen=compensation ^ 1)  # as a commit after a corrupt frame would
        await clock.tick(4)
        assert dut.want.value == wanted
        assert (dut.duty.value, dut.compensation.value) == in_force
        await clock.pulse(dut.steps_adopt)
        in_force = (duty, compensation) if is_written else in_force
        assert (dut.duty.value, dut.compensation.value) == in_force


@block_test("tcon_frame_banks")
async def test_a_frame_goes_to_the_lowest_bank_that_no_decision_needs(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_buffer_enable=1)
    writing, latest, shown = 0, (0, False), (0, False)  # a bank, and whether it holds a frame

    async def step(name: str) -> None:
        await clock.pulse(dut[f"steps_{name}"])
        assert dut.control_start.value == (name == "finish")
        await clock.tick()
        assert (dut.control_read_bank.value, dut.control_read_valid.value) == shown
        assert dut.control_write_bank.value == writing

    orders = (["adopt"], ["decide", "adopt"], ["adopt", "decide"])  # corrupt, at once, deferred
    for order in (0, 1, 2, 2, 2, 2, *rng.integers(len(orders), size=80)):
        drive(dut, control_stored=(is_stored := rng.random() < 0.8))
        for name in orders[order]:
            latest, shown = ((writing, is_stored), shown) if name == "decide" else (latest, latest)
            await step(name)
        assert dut.is_kept.value == is_stored
        writing = min({0, 1, 2} - {latest[0], shown[0]})
        await step("finish")


@block_test("tcon_gamma_step")
async def test_a_slow_bus_defers_while_either_compensation_is_gamma(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut)
    for is_slow, staged, in_force in product((False, True), range(4), range(4)):
        drive(dut, regs_gamma_slow=is_slow, regs_backlight_compensation=staged)
        drive(dut, compensation=in_force)
        for step in ("gamma", "finish"):
            await clock.pulse(dut[f"steps_{step}"])
            assert dut.writer_store.value == (is_slow == (step == "finish"))
        assert dut.deferred.value == (is_slow and _GAMMA in (staged, in_force))


async def _window_clocks(dut: Any, clock: Domain) -> int:
    await clock.pulse(dut.steps_gamma)
    return await clock.until(dut.writer_window, 0)


@block_test("tcon_gamma_step")
async def test_the_window_shuts_on_an_idle_writer_or_when_its_time_is_up(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_gamma_window_clocks=40)
    assert await _window_clocks(dut, clock) == 5
    await clock.until(dut.busy, 0, within=1)
    for limit in (20, 41):
        drive(dut, regs_gamma_window_clocks=limit, writer_busy=1, writer_updating=1)
        assert await _window_clocks(dut, clock) == limit + 2
        await clock.tick(9)
        assert dut.busy.value, "the outcome of the update is not known yet"
        drive(dut, writer_updating=0)
        await clock.until(dut.busy, 0, within=1)
