"""A source that pauses with `in_hold`, as AXI4-Stream does, under the fail-safe and a commit."""

from typing import Any

from numpy.random import Generator

from tb.block_benches.axis import Harness
from tb.block_benches.i2c_bus import Probe, now
from tb.catalog import block_test, small
from tb.domains import drive, started
from tb.pictures import noise
from tcon_spec.design import Design
from tcon_spec.programming import commit_write

_SAFE = small("bypass", (16, 4), video={"links": 1, "lost_after": 1})
_test = block_test("tcon_axis", designs={"fail-safe": _SAFE}, simulators=["icarus"])


async def _running(dut: Any, design: Design, rng: Generator) -> Harness:
    harness = Harness(dut, design, rng)
    await harness.start()
    harness.queue(picture := noise(harness.size, rng))
    await harness.receive(picture)
    return harness


@_test
async def test_a_long_pause_blacks_out_the_panel_and_not_the_stream(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness = await _running(dut, design, rng)
    picture, black = noise(harness.size, rng), Probe(dut.out_black)
    harness.queue(picture[:2])
    await harness.pixel.tick(4 * design.raster.frame_clocks + design.raster.frame_clocks // 2)
    assert len(black.wave.rises) == 3 * design.raster.height, "after a frame time's grace"
    harness.queue(picture[2:], firsts=())
    await harness.receive(picture)
    assert harness.sink.empty() and await harness.errors() == set()


@_test
async def test_a_commit_waits_for_a_slow_stream_and_not_for_a_stalled_one(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness, frame = await _running(dut, design, rng), design.raster.frame_clocks
    picture = noise(harness.size, rng)
    for rows in (design.raster.height, 1):
        harness.queue(picture[:1])
        await harness.receive(picture[:1])
        await harness.access(*commit_write(design))
        asked = now()
        for row in range(1, rows):
            await harness.pixel.tick(3 * frame // 2)
            assert dut.commit_pending.value
            harness.queue(picture[row : row + 1], firsts=())
            await harness.next_line()
        await harness.pixel.until(dut.commit_pending, 0, 4 * frame)
        assert await harness.errors() == ({"height"} if rows == 1 else set())
    assert 3 * frame - 16 < now() - asked < 3 * frame + 400
    harness.queue(picture)
    await harness.receive(picture)


@block_test("tcon_commit_deadline", simulators=["icarus"])
async def test_a_commit_is_overdue_after_three_of_its_frames(
    dut: Any, design: Design, rng: Generator
) -> None:
    """Only a line that comes under `hold` starts the time again, and only before it is up."""
    clock = await started(dut)
    for frame, hold, de in ((20, 0, 0), (33, 1, 0), (21, 0, 1), (20, 1, 1)):
        drive(dut, regs_shadow_frame_clocks=frame, pending=1)
        await clock.tick(30)
        drive(dut, hold=hold, de=de)
        await clock.tick()
        drive(dut, hold=0, de=0)
        assert await clock.until(dut.overdue) == 3 * frame + 2 - (0 if hold and de else 31)
        drive(dut, hold=1, de=1)
        await clock.tick(2 * frame)
        assert dut.overdue.value
        drive(dut, hold=0, de=0, pending=0)
        assert await clock.until(dut.overdue, 0) == 1


@block_test("tcon_gamma_step", simulators=["icarus"])
async def test_an_overdue_commit_does_not_wait_for_the_gamma_bus(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock = await started(dut, regs_gamma_window_clocks=500, writer_busy=1, writer_updating=1)
    await clock.pulse(dut.steps_gamma)
    await clock.tick(20)
    assert dut.busy.value and dut.writer_window.value
    await clock.pulse(dut.steps_overdue)
    assert not (dut.busy.value or dut.writer_window.value)
