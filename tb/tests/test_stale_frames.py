"""No stored frame outlives a loss of the video, a reset, a memory error or a change of mode."""

from dataclasses import replace

import numpy as np

from scoreboards.observed import Pixels
from tb.bench import Bench
from tb.catalog import DEFAULT_BUILD_ONLY, design_test
from tb.pictures import noise
from tb.sequences.algorithms import UNDIMMED, Rng, size_of
from tb.sequences.any_build import carried

_ON = {"enabled": True}
_MODULES = ["tcon_frame_banks", "tcon_frame_fetch", "tcon_frame_buffer", "tcon_fail_safe"]
_test = design_test(modules=_MODULES, needs=["frame_buffer"])


async def _send(bench: Bench, rng: Rng, count: int) -> tuple[list[Pixels], list[Pixels]]:
    """New pictures, and what left the pins during each."""
    pictures = [carried(bench, noise(size_of(bench), rng, 4)) for _ in range(count)]
    await bench.send(*pictures)
    await bench.flush()
    return pictures, [frame.pixels for frame in bench.frames[-count:]]


async def _is_black_until_the_new_picture(bench: Bench, rng: Rng) -> None:
    pictures, (first, second) = await _send(bench, rng, 2)
    assert first.shape == pictures[0].shape and not first.any()
    np.testing.assert_array_equal(second, pictures[0])


@_test
async def test_a_new_source_never_shows_the_last_ones_picture(bench: Bench, rng: Rng) -> None:
    for fail_safe in (True, False):
        video = {"fail_safe": fail_safe, "lost_after": 2}
        await bench.apply(frame_buffer=_ON, backlight=UNDIMMED, video=video)
        for frames in (3, 1):  # a source may last for one frame only
            await _send(bench, rng, frames)
            await bench.idle(2 * bench.design.raster.frame_clocks)
            assert (await bench.read("status"))["lost"]
        await _is_black_until_the_new_picture(bench, rng)


@_test
async def test_a_frame_that_is_only_stored_ends_a_loss(bench: Bench, rng: Rng) -> None:
    await bench.apply(frame_buffer=_ON, backlight=UNDIMMED, video={"lost_after": 2})
    await bench.idle(2 * bench.design.raster.frame_clocks)
    assert (await bench.read("status"))["lost"]
    (picture,), (nothing,) = await _send(bench, rng, 1)
    assert not len(nothing) and not (await bench.read("status"))["lost"]
    np.testing.assert_array_equal((await _send(bench, rng, 1))[1], [picture])


@_test
async def test_a_frame_that_is_only_stored_does_not_put_off_the_black_frames(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(frame_buffer={"enabled": False}, backlight=UNDIMMED, video={"lost_after": 4})
    frame = bench.design.raster.frame_clocks
    await _send(bench, rng, 1)
    scanned = bench.now - frame
    bench.stage(frame_buffer=_ON)
    await bench.idle(3 * frame // 2)
    _, (nothing,) = await _send(bench, rng, 1)
    assert not len(nothing)
    await bench.idle(scanned + 5 * frame - bench.now)
    await bench.flush()
    assert bench.wave("out_black", scanned + frame).values.any()


@_test
async def test_a_pause_shorter_than_the_timeout_loses_no_picture(bench: Bench, rng: Rng) -> None:
    await bench.apply(frame_buffer=_ON, backlight=UNDIMMED, video={"lost_after": 4})
    pictures, _ = await _send(bench, rng, 2)
    await bench.idle(2 * bench.design.raster.frame_clocks)
    np.testing.assert_array_equal((await _send(bench, rng, 1))[1], pictures[-1:])


@_test
async def test_a_reset_or_an_error_of_the_memory_spoils_what_it_held(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(frame_buffer=_ON, backlight=UNDIMMED)
    await _send(bench, rng, 2)
    bench.reset("axi")
    await bench.idle(1000)
    await bench.send(noise(size_of(bench), rng)[:-1])  # corrupt, so the stale frame stays due
    await _is_black_until_the_new_picture(bench, rng)

    bench.memory.fail(writes=1)
    await _send(bench, rng, 1)
    assert "memory" in await bench.errors()
    await _is_black_until_the_new_picture(bench, rng)


@design_test(modules=[*_MODULES, "tcon_registers"], needs=[DEFAULT_BUILD_ONLY])
async def test_the_mode_and_the_addresses_may_change_with_the_buffer_on(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(frame_buffer=_ON, backlight=UNDIMMED, video={"fail_safe": False})
    await _send(bench, rng, 2)
    timing = bench.design.raster.timing
    for change in (
        {"frame_buffer": {"base_address": bench.design.bank_bytes}},  # onto its own second bank
        {"frame_buffer": {"base_address": 0xAAAA_A000}},
        {"video": {"timing": replace(timing, v_back=timing.v_back + 1)}},
        {"video": {"timing": replace(timing, width=timing.width - 8, h_back=timing.h_back + 8)}},
        {"video": {"timing": timing}},
    ):
        old = carried(bench, noise(size_of(bench), rng, 4))
        if "video" in change:
            await bench.apply(**change)
        else:  # under the video, so the commit follows this frame
            bench.stage(after=40, **change)
            await bench.send(old)
        pictures, (nothing, *later) = await _send(bench, rng, 3)
        assert not len(nothing)
        np.testing.assert_array_equal(later, pictures[:2])
        bench.memory.allow(bench.design)  # the old addresses are now out of bounds
    assert await bench.errors() <= {"blanking", "panel"}

    bench.stage(afresh=True, after=40)  # the same values again change nothing
    pictures, outputs = await _send(bench, rng, 4)
    np.testing.assert_array_equal(outputs[1:], pictures[:3])
