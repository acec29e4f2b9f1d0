"""The AXI4-Stream wrapper, with the whole core inside it."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

from models.pattern import pattern
from tb.block_benches.axis import Harness
from tb.builds import SMALL_SIZE, baseline_for, running_on, tightest_timing, within
from tb.catalog import DEFAULT_BUILD_ONLY, block_test, small
from tb.pictures import noise
from tcon_spec.design import Design, design_for

_TOP = "tcon_axis"
_nightly = block_test(
    _TOP, suite="nightly", simulators=("verilator", "icarus"), needs=[DEFAULT_BUILD_ONLY]
)
_SPI = {"bus": "spi"}  # needs no part to answer, and the least blanking
_PROFILES = {
    f"{profile}-{links}": small(profile, (size, 12), video={"links": links}, build={"reset": style})
    for profile, links, size, style in (
        ("quality-dimming", 1, 50, "async"),
        ("oled-care", 4, 160, "sync"),
        ("bypass", 4, 4, "async"),
    )
}


def _small_on(build: Design, height: int = SMALL_SIZE[1], **changes: Any) -> Design:
    """No I2C part answers here, so a build that can takes SPI."""
    baseline = baseline_for(build) or build
    settings = within(build, baseline.settings.changed(gamma=_SPI, **changes))
    timing = tightest_timing(build, settings.gamma)
    timing = replace(timing, height=height, v_back=timing.v_back + timing.height - height)
    settings = settings.changed(video={"timing": timing})
    return running_on(build, design_for(settings))


async def _started(dut: Any, build: Design, rng: Generator, **changes: Any) -> Harness:
    harness = Harness(dut, build, rng)
    await harness.start()
    if build not in _PROFILES.values():
        await harness.apply(_small_on(build, **changes))
    return harness


def _dark_frames(harness: Harness, count: int) -> list[np.ndarray]:
    return [
        noise(harness.size, harness.rng, 0, int(harness.rng.integers(100, 256)))
        for _ in range(count)
    ]


@block_test(_TOP, slow=True)
@block_test(_TOP, designs=_PROFILES, suite="nightly")
async def test_back_pressure_changes_no_pixel(dut: Any, design: Design, rng: Generator) -> None:
    harness = await _started(dut, design, rng, oled={"sharpen": 8})
    pauses = [((0.5, 3), (0.7, 2)), ((0.4, 150), (0, 1)), ((0, 1), (0.6, 400))]
    for frame, (at_source, at_sink) in zip(_dark_frames(harness, 3), pauses, strict=True):
        harness.pause_randomly(harness.source, *at_source)
        harness.pause_randomly(harness.sink, *at_sink)
        harness.queue(frame)
        await harness.expect(frame)
    assert await harness.errors() == set() and harness.sink.empty()


@_nightly
async def test_streams_that_keep_up_give_the_panel_its_set_timing(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The timing is that of the registers, not of the build."""
    harness = await _started(dut, design, rng, height=5)
    frames = _dark_frames(harness, 3)  # a black frame may keep the first from the panel
    for frame in frames:
        harness.queue(frame)
    for frame in frames:
        await harness.expect(frame)
    raster = harness.model.design.raster
    due = [n * raster.frame_clocks + y * raster.h_total for n in (0, 1) for y in range(5)]
    starts = harness.line_starts[-len(due) :]
    assert [start - starts[0] for start in starts] == due
    assert (await harness.read("status"))["locked"]


@_nightly
async def test_a_misplaced_tlast_corrupts_only_its_frame(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness = await _started(dut, design, rng, height=5)
    corrupt, complete = _dark_frames(harness, 2)
    # The longest outgrows the FIFO, and its slow source then lets that run dry.
    lines = [corrupt[0, :2], np.tile(corrupt[1], (5, 1)), corrupt[2, :-2], corrupt[3], corrupt[4]]
    harness.pause_randomly(harness.source, 0.5, 3)
    harness.queue(lines)
    await harness.expect(lines)
    assert await harness.errors() == {"line"}
    harness.queue(complete)
    await harness.expect(complete)
    assert await harness.errors() == set()


@_nightly
async def test_tuser_always_starts_a_frame(dut: Any, design: Design, rng: Generator) -> None:
    harness = await _started(dut, design, rng, height=4)
    cut, tall, complete = _dark_frames(harness, 3)
    harness.queue(cut[2:], firsts=())  # joined in the middle of a frame: no fault

    harness.queue([*cut[:2], np.concatenate([cut[2, :10], tall[0]]), *tall[1:]], firsts=(0, 138))
    await harness.expect([*cut[:2], cut[2, :10]], rows=2)  # sharpening holds back the last line
    assert await harness.errors() == {"line", "height"}
    await harness.expect(tall)
    assert await harness.errors() == set()

    harness.queue(tall[:2], firsts=())
    harness.queue(complete)
    await harness.expect(complete)
    assert await harness.errors() == {"lock"} and harness.sink.empty()


@_nightly
async def test_a_core_that_keeps_retrying_its_gamma_bus_still_takes_frames(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness = Harness(dut, design, rng)
    await harness.start()
    await harness.pixel.tick(int(rng.integers(1000, 2000)))
    assert (await harness.read("errors"))["gamma_nack"]
    (frame,) = _dark_frames(harness, 1)
    harness.queue(frame)
    await harness.expect(frame)


@_nightly
async def test_a_test_pattern_holds_the_source_and_loses_only_whole_lines(
    dut: Any, design: Design, rng: Generator
) -> None:
    harness = await _started(dut, design, rng, video={"test_pattern": "checker"})
    (waiting,) = _dark_frames(harness, 1)
    harness.queue(waiting)
    harness.sink.pause = True
    await harness.in_time(dut.frame_sync.rising_edge)
    await harness.pixel.tick(12 * design.raster.h_total)
    harness.sink.pause = False
    await harness.pixel.tick(12 * design.raster.h_total)
    kept, checker = harness.sink.count(), pattern("checker", *harness.size)
    assert 4 < kept < len(checker)
    await harness.expect(checker, rows=kept)
    await harness.expect(checker)
    assert not harness.source.idle()
    await harness.apply(small(gamma=_SPI))
    harness.sink.clear()
    await harness.expect(waiting)
