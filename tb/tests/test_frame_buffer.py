"""The frame buffer against an AXI memory that stalls, fails and is reset."""

from collections.abc import Awaitable, Callable
from typing import Any

import cocotb
from cocotb.triggers import Timer
from numpy.random import Generator

from tb.catalog import block_test, small
from tb.domains import drive, reset, unrelated_periods
from tb.tests.frame_buffer_rig import PAGE, Played, Rig
from tcon_spec.design import BURST_BEATS, Design

_TOP = "tcon_frame_buffer"
_PARTS = ("axi_reader", "axi_writer", "frame_fetch", "frame_session", "frame_store", "bank_page")
_MODULES = [f"tcon_{name}" for name in _PARTS]
_WORDS = 150  # more than both FIFOs hold, and not a whole number of bursts
_BUFFERED = {"enabled": True}


async def _started(dut: Any, design: Design, rng: Generator, words: int = _WORDS) -> Rig:
    rig = Rig(dut, design, rng, words)
    await rig.reset()
    return rig


def _during_the_frame(rig: Rig, clocks: int, action: Callable[[], Awaitable[None]]) -> None:
    async def later() -> None:
        await rig.dut.source_first.rising_edge
        await rig.pixel.tick(clocks)
        await action()

    cocotb.start_soon(later())


def _freeze(rig: Rig, channel: str, clocks: int) -> Callable[[], Awaitable[None]]:
    async def freeze() -> None:
        rig.channels[channel].pause = True
        await rig.pixel.tick(clocks)
        rig.channels[channel].pause = False

    return freeze


def _is_black_after_a_good_start(frame: Played, stored: Played) -> bool:
    good = frame.shown.index(0)
    return good > 0 and frame.shown == stored.sent[:good] + [0] * (len(stored.sent) - good)


@block_test(_TOP, modules=_MODULES, seeded=True)
@block_test(
    _TOP,
    designs={
        "one-link": small("bypass", video={"links": 1}, frame_buffer=_BUFFERED),
        "four-links-sync-reset": small(
            "bypass", video={"links": 4}, frame_buffer=_BUFFERED, build={"reset": "sync"}
        ),
    },
    suite="nightly",
)
async def test_frames_come_back_through_random_stalls(
    dut: Any, design: Design, rng: Generator
) -> None:
    """Each frame is longer than 4 KiB, and passes through each bank."""
    rig = await _started(dut, design, rng, PAGE // (4 * design.links) + int(rng.integers(1, 16)))
    rig.stall_randomly(0.2)
    before = None
    for _ in range(4):
        frame = await rig.play(show=before is not None)
        assert frame.stored and frame.faults == [] and rig.in_memory(frame)
        assert frame.shown == (before.sent if before else [])
        before = frame


@block_test(_TOP, modules=_MODULES)
async def test_any_clock_that_carries_the_pixels_will_do(
    dut: Any, design: Design, rng: Generator
) -> None:
    rig = await _started(dut, design, rng, 80)
    for period in unrelated_periods(rng):
        rig.axi.run(period)
        slowness = max(1, round(1.2 * period / rig.pixel.period_ps))
        rig.h_blank, rig.lead = 25 * slowness - 20, 60 * slowness
        rig.move_banks()
        await rig.reset()
        await rig.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_switched_off_it_passes_the_source_and_leaves_the_bus_alone(
    dut: Any, design: Design, rng: Generator
) -> None:
    rig = await _started(dut, design, rng, 40)
    await rig.recovers()
    drive(dut, regs_buffer_enable=0)
    for channel in ("aw", "ar"):
        rig.channels[channel].pause = True
    for show in (True, False):
        frame = await rig.play(show)
        assert frame.shown == frame.sent and frame.faults == [] and not frame.stored
    assert not int(dut.m_axi_awvalid.value) and not int(dut.m_axi_arvalid.value)


@block_test(_TOP, modules=_MODULES)
async def test_late_reads_are_an_underrun_and_the_next_frame_is_whole(
    dut: Any, design: Design, rng: Generator
) -> None:
    rig = await _started(dut, design, rng)
    for channel in ("ar", "r"):
        before = await rig.play(show=False)
        _during_the_frame(rig, int(rng.integers(1, 30)), _freeze(rig, channel, 110))
        starved = await rig.play()
        assert starved.faults == ["underrun"] and starved.stored
        assert _is_black_after_a_good_start(starved, before)
        after = await rig.play()
        assert after.shown == starved.sent and after.faults == []


@block_test(_TOP, modules=_MODULES)
async def test_late_writes_are_an_overrun_and_the_next_frame_is_whole(
    dut: Any, design: Design, rng: Generator
) -> None:
    rig = await _started(dut, design, rng)
    for channel in ("aw", "w"):
        rig.channels[channel].queue_occupancy_limit = 1
        _during_the_frame(rig, int(rng.integers(1, 20)), _freeze(rig, channel, 140))
        lost = await rig.play(show=False)
        assert lost.faults == ["overrun"] and not lost.stored
        await rig.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_fifteen_writes_may_await_their_responses(
    dut: Any, design: Design, rng: Generator
) -> None:
    rig = await _started(dut, design, rng, 17 * BURST_BEATS)
    responses = rig.channels["b"]
    responses.queue_occupancy_limit, responses.pause = -1, True
    frame = await rig.play(show=False)
    assert frame.stored and responses.count() == 15 and not rig.in_memory(frame)
    responses.pause = False
    await rig.pixel.tick(60)
    assert rig.in_memory(frame)
    assert (await rig.play()).shown == frame.sent


@block_test(_TOP, modules=_MODULES)
async def test_a_frame_is_not_read_before_it_is_written(
    dut: Any, design: Design, rng: Generator
) -> None:
    rig = await _started(dut, design, rng, 2 * BURST_BEATS)
    for channel in ("w", "b"):
        rig.channels[channel].pause = True
        assert (await rig.play(show=False)).stored
        blocked = await rig.play()
        assert blocked.faults == ["overrun", "underrun"] and set(blocked.shown) == {0}
        rig.channels[channel].pause = False
        await rig.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_a_frame_of_the_wrong_size_stays_within_its_bank(
    dut: Any, design: Design, rng: Generator
) -> None:
    words = 5 * BURST_BEATS
    rig = await _started(dut, design, rng, words)
    assert (await rig.play(show=False, words=words + 1)).faults == ["overrun"]
    await rig.recovers()
    assert (await rig.play(words=7)).faults == []
    await rig.recovers()
    for page in rig.pages:
        assert not any(rig.ram.read(page * PAGE + 4 * design.links * words, PAGE))


@block_test(_TOP, modules=_MODULES)
async def test_an_error_response_is_flagged_in_each_frame(
    dut: Any, design: Design, rng: Generator
) -> None:
    async def refuse(*_: object) -> None:
        raise OSError("a planted memory error")  # the RAM answers SLVERR

    rig = await _started(dut, design, rng, 40)
    for port, method in ((rig.ram.write_if, "_write"), (rig.ram.read_if, "_read")):
        setattr(port, method, refuse)
        for _ in range(2):
            assert (await rig.play()).faults == ["memory"]
        delattr(port, method)
        await rig.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_an_axi_reset_spoils_only_the_frame_that_it_meets(
    dut: Any, design: Design, rng: Generator
) -> None:
    rig = await _started(dut, design, rng)
    before = await rig.play(show=False)
    _during_the_frame(rig, int(rng.integers(5, 120)), lambda: reset([rig.axi], [rig.pixel]))
    cut = await rig.play()
    assert cut.faults == ["overrun", "underrun"] and not cut.stored
    assert _is_black_after_a_good_start(cut, before)
    await rig.recovers()

    rig.channels["w"].pause = True
    rig.words = 20
    assert (await rig.play(show=False)).stored  # but it is still in the FIFO
    await reset([rig.axi], [rig.pixel])
    rig.channels["w"].pause = False
    assert (await rig.play(show=False)).faults == ["overrun"]
    await rig.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_an_axi_reset_between_two_lines_does_not_start_the_frame_again(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The memory is back before a pixel is missed, but has forgotten how far the frame had got."""
    rig = await _started(dut, design, rng, 50)
    before = await rig.play(show=False)
    rig.h_blank = 150
    _during_the_frame(rig, 30, lambda: reset([rig.axi], [rig.pixel]))
    cut = await rig.play()
    assert cut.faults == ["overrun", "underrun"] and not cut.stored
    assert _is_black_after_a_good_start(cut, before)


@block_test(_TOP, modules=_MODULES)
async def test_a_pixel_reset_abandons_no_burst(dut: Any, design: Design, rng: Generator) -> None:
    """The memory is not reset, so a burst left unfinished would put all later ones out of step."""
    rig = await _started(dut, design, rng, 100)
    rig.stall_randomly(0.2)
    for clocks in rng.integers(20, 110, size=3):
        playing = cocotb.start_soon(rig.play())
        await dut.source_first.rising_edge
        await rig.pixel.tick(int(clocks))
        playing.cancel()
        drive(dut, source_de=0)
        await reset([rig.pixel], [rig.axi])
        await rig.pixel.tick(60)
        await rig.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_each_burst_crosses_the_bus_once(dut: Any, design: Design, rng: Generator) -> None:
    """So the bandwidth is that of docs/frame-buffer.md, and blanking leaves the bus free."""
    rig = await _started(dut, design, rng, 2 * BURST_BEATS + 1)
    await rig.recovers()
    await rig.pixel.tick(60)
    assert rig.bursts == {"aw": 2 * 3, "ar": 3}


@block_test("tcon_bank_page", simulators=["icarus"])
async def test_each_bank_starts_at_its_own_page(dut: Any, design: Design, rng: Generator) -> None:
    pages = rng.choice(2**20, 3, replace=False).tolist()
    drive(dut, **{f"regs_bank{bank}_page": page for bank, page in enumerate(pages)})
    for bank, page in enumerate(pages):
        drive(dut, bank=bank)
        await Timer(1, "ns")
        assert dut.page.value == page


@block_test(_TOP, modules=_MODULES)
async def test_reads_that_outlast_their_frame_do_not_reach_the_next(
    dut: Any, design: Design, rng: Generator
) -> None:
    async def release() -> None:
        await dut.control_start.rising_edge
        await rig.pixel.tick(40)
        rig.channels["r"].pause = False

    rig = await _started(dut, design, rng, 40)
    await rig.play(show=False)
    rig.channels["r"].pause = True
    starved = await rig.play()
    assert starved.faults == ["underrun"] and starved.stored
    rig.lead = 200
    cocotb.start_soon(release())
    after = await rig.play()
    assert after.shown == starved.sent and after.faults == []
