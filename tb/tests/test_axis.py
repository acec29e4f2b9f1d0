"""The AXI4-Stream wrapper, with the whole core inside it."""

from typing import Any

import numpy as np
from numpy.random import Generator

from models.pattern import pattern
from tb.catalog import block_test, small
from tb.pictures import noise
from tb.tests.axis_rig import Rig
from tcon_spec.design import Design

_TOP = "tcon_axis"
_nightly = block_test(_TOP, suite="nightly", simulators=("verilator", "icarus"))
_SPI = {"bus": "spi"}  # needs no part to answer, and the least blanking
_PROFILES = {
    f"{profile}-{links}": small(profile, (size, 12), video={"links": links}, build={"reset": style})
    for profile, links, size, style in (
        ("quality-dimming", 1, 50, "async"),
        ("oled-care", 4, 160, "sync"),
        ("bypass", 4, 4, "async"),
    )
}


async def _started(dut: Any, build: Design, rng: Generator, **changes: Any) -> Rig:
    rig = Rig(dut, build, rng)
    await rig.start()
    if "gamma_spi" in build.blocks:
        await rig.apply(small(gamma=_SPI, **changes))
    return rig


def _dark_frames(rig: Rig, count: int) -> list[np.ndarray]:
    return [noise(rig.size, rig.rng, 0, int(rig.rng.integers(100, 256))) for _ in range(count)]


@block_test(_TOP)
@block_test(_TOP, designs=_PROFILES, suite="nightly")
async def test_back_pressure_changes_no_pixel(dut: Any, design: Design, rng: Generator) -> None:
    rig = await _started(dut, design, rng, oled={"sharpen": 8})
    pauses = [((0.5, 3), (0.7, 2)), ((0.4, 150), (0, 1)), ((0, 1), (0.6, 400))]
    for frame, (at_source, at_sink) in zip(_dark_frames(rig, 3), pauses, strict=True):
        rig.pause_randomly(rig.source, *at_source)
        rig.pause_randomly(rig.sink, *at_sink)
        rig.queue(frame)
        await rig.expect(frame)
    assert await rig.errors() == set() and rig.sink.empty()


@_nightly
async def test_streams_that_keep_up_give_the_panel_its_set_timing(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The timing is that of the registers, not of the build."""
    rig = await _started(dut, design, rng, size=(64, 5))
    frames = _dark_frames(rig, 2)
    for frame in frames:
        rig.queue(frame)
    for frame in frames:
        await rig.expect(frame)
    raster = rig.model.design.raster
    due = [n * raster.frame_clocks + y * raster.h_total for n in (0, 1) for y in range(5)]
    assert [start - rig.line_starts[0] for start in rig.line_starts] == due
    assert (await rig.read("status"))["locked"]


@_nightly
async def test_a_misplaced_tlast_breaks_only_its_frame(
    dut: Any, design: Design, rng: Generator
) -> None:
    rig = await _started(dut, design, rng, size=(64, 5))
    broken, whole = _dark_frames(rig, 2)
    # The longest outgrows the FIFO, and its slow source then lets that run dry.
    lines = [broken[0, :2], np.tile(broken[1], (5, 1)), broken[2, :-2], broken[3], broken[4]]
    rig.pause_randomly(rig.source, 0.5, 3)
    rig.queue(lines)
    await rig.expect(lines)
    assert await rig.errors() == {"line"}
    rig.queue(whole)
    await rig.expect(whole)
    assert await rig.errors() == set()


@_nightly
async def test_tuser_always_starts_a_frame(dut: Any, design: Design, rng: Generator) -> None:
    rig = await _started(dut, design, rng, size=(64, 4))
    cut, tall, whole = _dark_frames(rig, 3)
    rig.queue(cut[2:], firsts=())  # joined in the middle of a frame: no fault

    rig.queue([*cut[:2], np.concatenate([cut[2, :10], tall[0]]), *tall[1:]], firsts=(0, 138))
    await rig.expect([*cut[:2], cut[2, :10]], rows=2)  # the sharpening block keeps the last
    assert await rig.errors() == {"line", "height"}
    await rig.expect(tall)
    assert await rig.errors() == set()

    rig.queue(tall[:2], firsts=())
    rig.queue(whole)
    await rig.expect(whole)
    assert await rig.errors() == {"lock"} and rig.sink.empty()


@_nightly
async def test_a_core_that_keeps_retrying_its_gamma_bus_still_takes_frames(
    dut: Any, design: Design, rng: Generator
) -> None:
    rig = Rig(dut, design, rng)
    await rig.start()
    await rig.pixel.tick(int(rng.integers(1000, 2000)))
    assert (await rig.read("errors"))["gamma_nack"]
    (frame,) = _dark_frames(rig, 1)
    rig.queue(frame)
    await rig.expect(frame)


@_nightly
async def test_a_test_pattern_holds_the_source_and_loses_only_whole_lines(
    dut: Any, design: Design, rng: Generator
) -> None:
    rig = await _started(dut, design, rng, video={"test_pattern": "checker"})
    (waiting,) = _dark_frames(rig, 1)
    rig.queue(waiting)
    rig.sink.pause = True
    await rig.in_time(dut.out_first.rising_edge)
    await rig.pixel.tick(12 * design.raster.h_total)
    rig.sink.pause = False
    await rig.pixel.tick(12 * design.raster.h_total)
    kept, checker = rig.sink.count(), pattern("checker", *rig.size)
    assert 4 < kept < len(checker)
    await rig.expect(checker, rows=kept)
    await rig.expect(checker)
    assert not rig.source.idle()
    await rig.apply(small(gamma=_SPI))
    rig.sink.clear()
    await rig.expect(waiting)
