"""Lost video, and each reset at any clock and in any order."""

from itertools import permutations

import numpy as np

from scoreboards.chip.algorithms import ShownFrame
from tb.bench import Bench
from tb.catalog import DEFAULT_BUILD_ONLY, FULL, design_test, small
from tb.pictures import flat, noise, scene
from tb.sequences.algorithms import AT_ONCE, Rng, settled, shown, size_of
from tb.sequences.any_build import (
    dims,
    duty_of_black,
    fitted,
)
from tb.sequences.soak import blind_clocks
from tcon_spec.registers import register_map

_DOMAINS = ("pixel", "apb", "axi")
_SYNC = {"reset": "sync"}
_CONTROL = ["tcon_sequencer", "tcon_cdc_reset", "tcon_core", "tcon_settings_store"]


def _is_exact(frame: ShownFrame) -> bool:
    """The scoreboards have compared `wanted_pixels`, so it is enough that they are all there."""
    return frame.whole and len(frame.wanted_pixels) == frame.design.raster.height


def _lowest_code(bench: Bench, since: int) -> int:
    """Once the backlight has come on, which it does with the first scan after a reset."""
    return int(np.trim_zeros(bench.wave("backlight_code", since).values, "f").min())


@design_test(modules=["tcon_framer", "tcon_pwm_lock", "tcon_sequencer"])
async def test_the_backlight_stays_on_when_the_video_stops(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=AT_ONCE | {"brightness": 255 if dims(bench) else 250})
    raster, floor = bench.design.raster, duty_of_black(bench)
    start = bench.now
    assert (await settled(bench, flat(size_of(bench), 0))).duty == floor
    await bench.send(flat(size_of(bench), 0)[:5], early=raster.frame_clocks // 2)
    status = await bench.read("status")
    assert status["locked"] and not status["stopped"]

    bench.lose_lock(clocks=3 * raster.frame_clocks)
    await bench.idle(2 * raster.frame_clocks)
    status = await bench.read("status")
    assert status["stopped"] and not status["locked"]
    pulses = bench.wave("pwm", bench.now - raster.frame_clocks).rises
    assert len(pulses) == bench.design.settings.backlight.pwm_multiple

    await bench.idle(3 * raster.frame_clocks)  # by when the fail-safe has taken over
    first, second = await shown(bench, [flat(size_of(bench), 255)] * 2)
    assert _is_exact(first) and _is_exact(second) and first.duty == floor and second.code > 240
    assert _lowest_code(bench, start) == floor and not (await bench.read("status"))["stopped"]


async def _reset_under_video(bench: Bench, rng: Rng, moments: list[int]) -> None:
    for moment in moments:
        in_reset = bench.now + moment + 8
        bench.reset("pixel", after=moment)
        await bench.send(noise(size_of(bench), rng, 0, 90))
        await bench.send(scene(size_of(bench), rng))
        (second,) = await shown(bench, [noise(size_of(bench), rng, 0, 90)])
        assert _is_exact(second) and second.observed.sync > bench.now - 2 * _frame(bench)
        assert _lowest_code(bench, in_reset) >= bench.design.settings.backlight.floor


def _frame(bench: Bench) -> int:
    return bench.design.raster.frame_clocks


@design_test(modules=_CONTROL, seeded=True, needs=[DEFAULT_BUILD_ONLY])
@design_test(designs={"sync": small(build=_SYNC)}, suite="nightly", seeded=True)
async def test_two_frames_after_a_reset_at_any_clock_the_picture_is_exact(
    bench: Bench, rng: Rng
) -> None:
    """One in each part of a frame: the picture, the vertical-blanking sequence and the rest."""
    picture = bench.design.raster.height * bench.design.raster.h_total
    last = _frame(bench) - 20 - blind_clocks(bench.design.raster)
    edges = [0, picture // 2, *range(picture, picture + 1801, 450), last]
    await _reset_under_video(bench, rng, rng.integers(edges[:-1], edges[1:]).tolist())


@design_test(modules=_CONTROL, seeded=True)
async def test_a_reset_in_the_picture_brings_back_the_built_settings(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(backlight={"brightness": 77}, panel={"inversion": "line"})
    raster = bench.design.raster
    bench.reset("pixel", after=int(rng.integers(raster.height * raster.h_total)))
    await bench.send(noise(size_of(bench), rng))
    brightness = bench.build.settings.backlight.brightness
    await bench.idle(bench.checker.rom_clocks)
    assert (await bench.read("backlight"))["brightness"] == brightness
    await bench.ready()
    (frame,) = await shown(bench, [noise(size_of(bench), rng)])
    assert _is_exact(frame) and frame.duty == 255


@design_test(suite="nightly", seconds=3600, needs=[DEFAULT_BUILD_ONLY])
async def test_a_reset_at_every_clock_of_a_line_and_of_the_blanking_sequence(
    bench: Bench, rng: Rng
) -> None:
    raster = bench.design.raster
    picture = raster.height * raster.h_total
    await _reset_under_video(
        bench, rng, [*range(2 * raster.h_total), *range(picture - 40, picture + 1800, 7)]
    )


@design_test(
    designs=small("quality-dimming", (32, 6), build=_SYNC), simulators=["icarus", "compiled"]
)
async def test_a_synchronous_reset_clears_the_unknown_and_recovers(bench: Bench, rng: Rng) -> None:
    await _reset_under_video(bench, rng, [int(rng.integers(200))])


@design_test(designs={"async": FULL}, modules=["tcon_cdc_reset", "tcon_apb_bridge"])
@design_test(designs={"sync": small(build=_SYNC)}, suite="nightly")
async def test_the_resets_may_be_released_in_any_order(bench: Bench, rng: Rng) -> None:
    for order in permutations(_DOMAINS):
        bench.set_clocks(pclk=rng.uniform(0.3, 5), aclk=rng.uniform(0.3, 0.9))
        for place, domain in enumerate(order, 1):
            bench.reset(domain, clocks=40 * place + int(rng.integers(20)))
        await bench.idle(160)
        await bench.ready()
        await bench.apply(fitted(bench, frame_buffer={"enabled": True}))
        (frame,) = await shown(bench, [scene(size_of(bench), rng)])
        assert _is_exact(frame) and await bench.errors() == set()


@design_test(modules=["tcon_apb_bridge", "tcon_cdc_handshake"], seeded=True)
async def test_a_reset_of_the_bus_alone_leaves_the_picture_and_the_settings(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(fitted(bench, backlight={"brightness": 200}, contrast={"strength": 5}))
    for moment in rng.integers(_frame(bench) // 2, size=4).tolist():
        bench.post("backlight", after=moment)
        bench.reset("apb", after=moment + int(rng.integers(30)))
        (frame,) = await shown(bench, [scene(size_of(bench), rng)])
        assert _is_exact(frame) and (await bench.read("backlight"))["brightness"] == 200
    assert await bench.errors() == set()


@design_test(modules=["tcon_apb_bridge", "tcon_cdc_handshake"])
async def test_a_write_cut_by_a_reset_of_the_bus_is_done_whole_or_not_at_all(
    bench: Bench, rng: Rng
) -> None:
    outcomes, old = set(), 0
    mask = sum(field.mask for field in register_map(bench.build)["hs"].fields)
    for delay in range(24):
        await bench.access("hs", old)
        new = int(rng.integers(2**32)) & mask | 1
        write = bench.post("hs", new)
        bench.reset("apb", after=delay)
        await bench.idle(80)
        word = (await bench.access("hs")).data
        assert write.access and word in ((old, new) if write.access.aborted else (new,))
        outcomes.add((write.access.aborted, word == new))
    assert outcomes >= {(True, False), (True, True)}
