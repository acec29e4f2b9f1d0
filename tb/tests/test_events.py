"""The events that can raise `irq`, and the count of failed accesses."""

from typing import Any

from tb.bench import Bench
from tb.catalog import block_test, design_test
from tb.domains import drive, started
from tb.pictures import noise
from tb.sequences.algorithms import Rng, size_of
from tcon_spec.design import Design

_test = design_test(modules=["tcon_events", "tcon_registers"])
_ALL = 0b111


async def _take(bench: Bench) -> set[str]:
    events = await bench.read("events")
    await bench.access("events", _ALL)
    return {name for name, bit in events.items() if bit}


async def _enable(bench: Bench, name: str) -> None:
    field = next(field for field in bench.layout["events"].fields if field.name == name)
    await _take(bench)
    await bench.access("event_interrupt", field.mask)


async def _raises_irq(bench: Bench, name: str, cause: Any) -> set[str]:
    """Returns every event that came with it."""
    assert not bench.pin("irq")
    await cause
    await bench.flush()
    assert bench.pin("irq")
    events = await _take(bench)
    await bench.idle(32)
    await bench.flush()
    assert name in events and not bench.pin("irq")
    return events


@_test
async def test_each_raises_the_interrupt_until_it_is_cleared(bench: Bench, rng: Rng) -> None:
    await bench.apply(video={"fail_safe": False, "lost_after": 3}, frame_buffer={"enabled": False})
    picture, frame_clocks = noise(size_of(bench), rng), bench.design.raster.frame_clocks
    await bench.send(picture)

    await _enable(bench, "vblank")
    assert await _raises_irq(bench, "vblank", bench.send(picture)) == {"vblank"}

    await _enable(bench, "commit_done")
    await bench.send(picture)
    bench.stage(after=40, backlight={"brightness": 200})
    await _raises_irq(bench, "commit_done", bench.send(picture))

    await _enable(bench, "video_back")
    await bench.idle(4 * frame_clocks)
    await bench.send(picture[:-1])  # a corrupt frame is not video
    assert await _take(bench) == set()
    await _raises_irq(bench, "video_back", bench.send(picture))


@_test
async def test_black_frames_have_a_vertical_blanking_too(bench: Bench, rng: Rng) -> None:
    await bench.apply(video={"fail_safe": True, "lost_after": 1})
    await _enable(bench, "vblank")
    two_frames = bench.idle(2 * bench.design.raster.frame_clocks)
    assert await _raises_irq(bench, "vblank", two_frames) == {"vblank"}


@design_test(modules=["tcon_apb_bridge"])
async def test_each_failed_access_is_counted(bench: Bench, rng: Rng) -> None:
    before = (await bench.read("bus_check"))["failures"]
    read_only, unmapped = bench.layout["version"].address, 0xFFC
    for count, (address, data) in enumerate(((read_only, 1), (unmapped, None), (unmapped, 1)), 1):
        assert (await bench.access(address, data)).refused
        await bench.read("status")
        assert (await bench.read("bus_check"))["failures"] == (before + count) % 256


@block_test("tcon_events")
async def test_an_event_pulses_once_as_its_state_ends(dut: Any, design: Design, rng: Rng) -> None:
    clock, before = await started(dut), (0, 0)
    for now in map(tuple, rng.integers(2, size=(60, 2))):
        drive(dut, pending=now[0], lost=now[1])
        await clock.tick()
        seen = [dut.faults_events_commit_done.value, dut.faults_events_video_back.value]
        assert seen == [int(was > level) for was, level in zip(before, now, strict=True)]
        before = now
