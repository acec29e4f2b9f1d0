"""The frame buffer against an AXI memory that stalls, fails and is reset."""

from collections.abc import Awaitable, Callable
from typing import Any

import cocotb
from cocotb.triggers import Timer
from numpy.random import Generator

from tb.block_benches.frame_buffer import PAGE, Harness, Played
from tb.catalog import block_test, small
from tb.domains import drive, reset, unrelated_periods
from tcon_spec.design import BURST_BEATS, Design

_TOP = "tcon_frame_buffer"
_PARTS = ("axi_reader", "axi_writer", "frame_fetch", "frame_dma", "frame_store", "bank_page")
_MODULES = [f"tcon_{name}" for name in _PARTS]
_FIFO_WORDS = 64  # the least depth
_WORDS = 150  # more than two such FIFOs hold, and not a whole number of bursts
_BUFFERED = {"enabled": True}


async def _started(dut: Any, design: Design, rng: Generator, words: int = _WORDS) -> Harness:
    harness = Harness(dut, design, rng, words)
    await harness.reset()
    return harness


def _during_the_frame(harness: Harness, clocks: int, action: Callable[[], Awaitable[None]]) -> None:
    async def later() -> None:
        await harness.dut.source_first.rising_edge
        await harness.pixel.tick(clocks)
        await action()

    cocotb.start_soon(later())


def _freeze(harness: Harness, channel: str, clocks: int) -> Callable[[], Awaitable[None]]:
    async def freeze() -> None:
        harness.channels[channel].pause = True
        await harness.pixel.tick(clocks)
        harness.channels[channel].pause = False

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
    harness = await _started(
        dut, design, rng, PAGE // (4 * design.links) + int(rng.integers(1, 16))
    )
    harness.stall_randomly(0.2)
    before = None
    for _ in range(4):
        frame = await harness.play(show=before is not None)
        assert frame.stored and frame.faults == [] and harness.in_memory(frame)
        assert frame.shown == (before.sent if before else [])
        before = frame


@block_test(_TOP, modules=_MODULES)
async def test_any_clock_that_carries_the_pixels_will_do(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness = await _started(dut, design, rng, 80)
    for period in unrelated_periods(rng):
        harness.axi.run(period)
        slowness = max(1, round(1.2 * period / harness.pixel.period_ps))
        harness.h_blank, harness.lead = 25 * slowness - 20, 60 * slowness
        harness.move_banks()
        await harness.reset()
        await harness.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_switched_off_it_passes_the_source_and_leaves_the_bus_alone(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness = await _started(dut, design, rng, 40)
    await harness.recovers()
    drive(dut, regs_buffer_enable=0)
    for channel in ("aw", "ar"):
        harness.channels[channel].pause = True
    for show in (True, False):
        frame = await harness.play(show)
        assert frame.shown == frame.sent and frame.faults == [] and not frame.stored
    assert not int(dut.m_axi_awvalid.value) and not int(dut.m_axi_arvalid.value)


@block_test(_TOP, modules=_MODULES)
async def test_late_reads_are_an_underrun_and_the_next_frame_is_complete(
    dut: Any, design: Design, rng: Generator
) -> None:
    deeper = design.fifo_words // _FIFO_WORDS
    harness = await _started(dut, design, rng, _WORDS * deeper)
    for channel in ("ar", "r"):
        before = await harness.play(show=False)
        _during_the_frame(
            harness, int(rng.integers(1, 30)), _freeze(harness, channel, 110 * deeper)
        )
        starved = await harness.play()
        assert starved.faults == ["underrun"] and starved.stored
        assert _is_black_after_a_good_start(starved, before)
        after = await harness.play()
        assert after.shown == starved.sent and after.faults == []


@block_test(_TOP, modules=_MODULES)
async def test_late_writes_are_an_overrun_and_the_next_frame_is_complete(
    dut: Any, design: Design, rng: Generator
) -> None:
    deeper = design.fifo_words // _FIFO_WORDS
    harness = await _started(dut, design, rng, _WORDS * deeper)
    harness.lead *= deeper  # in which a full FIFO empties
    for channel in ("aw", "w"):
        harness.channels[channel].queue_occupancy_limit = 1
        _during_the_frame(
            harness, int(rng.integers(1, 20)), _freeze(harness, channel, 140 * deeper)
        )
        lost = await harness.play(show=False)
        assert lost.faults == ["overrun"] and not lost.stored
        await harness.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_fifteen_writes_may_await_their_responses(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness = await _started(dut, design, rng, 17 * BURST_BEATS)
    responses = harness.channels["b"]
    responses.queue_occupancy_limit, responses.pause = -1, True
    frame = await harness.play(show=False)
    assert frame.stored and responses.count() == 15 and not harness.in_memory(frame)
    responses.pause = False
    await harness.pixel.tick(60)
    assert harness.in_memory(frame)
    assert (await harness.play()).shown == frame.sent


@block_test(_TOP, modules=_MODULES)
async def test_a_frame_is_not_read_before_it_is_written(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness = await _started(dut, design, rng, 2 * BURST_BEATS)
    for channel in ("w", "b"):
        harness.channels[channel].pause = True
        assert (await harness.play(show=False)).stored
        blocked = await harness.play()
        assert blocked.faults == ["overrun", "underrun"] and set(blocked.shown) == {0}
        harness.channels[channel].pause = False
        await harness.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_a_frame_of_the_wrong_size_stays_within_its_bank(
    dut: Any, design: Design, rng: Generator
) -> None:
    words = 5 * BURST_BEATS
    harness = await _started(dut, design, rng, words)
    assert (await harness.play(show=False, words=words + 1)).faults == ["overrun"]
    await harness.recovers()
    assert (await harness.play(words=7)).faults == []
    await harness.recovers()
    for page in harness.pages:
        assert not any(harness.ram.read(page * PAGE + 4 * design.links * words, PAGE))


@block_test(_TOP, modules=_MODULES)
async def test_an_error_response_is_flagged_in_each_frame(
    dut: Any, design: Design, rng: Generator
) -> None:
    async def refuse(*_: object) -> None:
        raise OSError("an injected memory error")  # the RAM answers SLVERR

    harness = await _started(dut, design, rng, 40)
    for port, method in ((harness.ram.write_if, "_write"), (harness.ram.read_if, "_read")):
        setattr(port, method, refuse)
        for _ in range(2):
            assert (await harness.play()).faults == ["memory"]
        delattr(port, method)
        await harness.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_an_axi_reset_corrupts_only_the_frame_that_it_meets(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness = await _started(dut, design, rng)
    before = await harness.play(show=False)
    _during_the_frame(
        harness, int(rng.integers(5, 120)), lambda: reset([harness.axi], [harness.pixel])
    )
    cut = await harness.play()
    assert cut.faults == ["overrun", "underrun"] and not cut.stored
    assert _is_black_after_a_good_start(cut, before)
    await harness.recovers()

    harness.channels["w"].pause = True
    harness.words = 20
    assert (await harness.play(show=False)).stored  # but it is still in the FIFO
    await reset([harness.axi], [harness.pixel])
    harness.channels["w"].pause = False
    assert (await harness.play(show=False)).faults == ["overrun"]
    await harness.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_an_axi_reset_between_two_lines_does_not_start_the_frame_again(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The memory is back before a pixel is missed, but has forgotten how far the frame had got."""
    harness = await _started(dut, design, rng, 50)
    before = await harness.play(show=False)
    harness.h_blank = 150
    _during_the_frame(harness, 30, lambda: reset([harness.axi], [harness.pixel]))
    cut = await harness.play()
    assert cut.faults == ["overrun", "underrun"] and not cut.stored
    assert _is_black_after_a_good_start(cut, before)


@block_test(_TOP, modules=_MODULES)
async def test_a_pixel_reset_abandons_no_burst(dut: Any, design: Design, rng: Generator) -> None:
    """The memory is not reset, so a burst left unfinished would put all later ones out of step."""
    harness = await _started(dut, design, rng, 100)
    harness.stall_randomly(0.2)
    for clocks in rng.integers(20, 110, size=3):
        playing = cocotb.start_soon(harness.play())
        await dut.source_first.rising_edge
        await harness.pixel.tick(int(clocks))
        playing.cancel()
        drive(dut, source_de=0)
        await reset([harness.pixel], [harness.axi])
        await harness.pixel.tick(60)
        await harness.recovers()


@block_test(_TOP, modules=_MODULES)
async def test_each_burst_crosses_the_bus_once(dut: Any, design: Design, rng: Generator) -> None:
    """So the bandwidth is that of docs/frame-buffer.md, and blanking leaves the bus free."""
    harness = await _started(dut, design, rng, 2 * BURST_BEATS + 1)
    await harness.recovers()
    await harness.pixel.tick(60)
    assert harness.bursts == {"aw": 2 * 3, "ar": 3}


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
        await harness.pixel.tick(40)
        harness.channels["r"].pause = False

    harness = await _started(dut, design, rng, 40)
    await harness.play(show=False)
    harness.channels["r"].pause = True
    starved = await harness.play()
    assert starved.faults == ["underrun"] and starved.stored
    harness.lead = 200
    cocotb.start_soon(release())
    after = await harness.play()
    assert after.shown == starved.sent and after.faults == []
