"""Zone dimming at the pins. The scoreboards compare every pixel and level with the models."""

import zlib
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from models.zones.light import displayed
from tb.bench import Bench
from tb.builds import SMALL_SIZE
from tb.catalog import DesignSource, design_test, small
from tb.pictures import flat, noise, scene
from tb.sequences.algorithms import Rng, decided, settled, shown, size_of
from tb.sequences.random_settings import random_light_curve
from tb.sequences.zones import (
    EVERY_TILE,
    MODULES,
    SMALL_GRID,
    WIDE_TILES,
    dim,
    is_full,
    lamps,
    leds_of,
    sight,
    size_of_most_tiles,
    size_of_wide_tiles,
    zone_test,
)
from tcon_spec.design import Design

_DARK = 655  # one hundredth of full light


@partial(zone_test, seeded=True)
async def test_random_settings_and_scenes_match_the_model(bench: Bench, rng: Rng) -> None:
    for rounds, size in ((1, SMALL_SIZE), (2, (57, 13)), (1, (9, 5))):
        ranges = {"floor": 40, "step_frames": 4, "dwell_frames": 4, "clip_limit": 256}
        rules = {key: int(rng.integers(1, limit)) for key, limit in ranges.items()}
        rules["brightness"] = int(rng.choice([255, int(rng.integers(1, 255))]))
        ranges = {"rise_threshold": 40, "hold_frames": 3, "fall_rate": 100}
        lifts = {key: int(rng.integers(1, limit)) for key, limit in ranges.items()}
        await dim(bench, size, rounds, False, lifts, psnr=float(rng.integers(25, 49)), **rules)
        await bench.apply(panel={"gamma": round(float(rng.uniform(1, 3)), 2)})
        size = size_of(bench)
        frames = await shown(bench, [kind(size, rng) for kind in (lamps, scene, lamps) * 2])
        assert all(frame.expected.compensation == "zones" for frame in frames[2:])
    assert await bench.errors() == set()


@zone_test
async def test_still_pictures_keep_the_floor_and_the_limit(bench: Bench, rng: Rng) -> None:
    stars = flat(SMALL_SIZE, 0)
    stars[rng.integers(4), rng.integers(16, size=3)] = 255
    for picture, psnr, limit in ((lamps(SMALL_SIZE, rng, 1), 35.0, 255), (stars, 25.0, 24)):
        await dim(bench, rounds=2, psnr=psnr, clip_limit=limit, dwell_frames=0)
        frame = await settled(bench, picture)
        seen = sight(picture, frame)
        assert seen.psnr >= psnr and seen.greys_lost <= limit + 2
        assert leds_of(frame).mean() < 0.8 * 65535


@zone_test
async def test_a_budget_of_a_few_grey_levels_decides_the_light(bench: Bench, rng: Rng) -> None:
    """Each of these budgets fits its low register, and no clip limit hides it.

    The picture is fixed, as the solver is approximate: on some, a larger budget saves less.
    """
    picture, means = noise(SMALL_SIZE, np.random.default_rng(1), 100, 150), []
    for psnr in (48.0, 47.7, 47.0):
        await dim(bench, psnr=psnr, clip_limit=255, dwell_frames=0)
        means.append(leds_of(await settled(bench, picture)).mean())
    assert means[0] > means[1] > means[2]


@lambda test: zone_test(test, EVERY_TILE)
async def test_the_first_tile_and_the_last_each_light_their_own_led(bench: Bench, rng: Rng) -> None:
    size = size_of_most_tiles(bench.build)
    await dim(bench, size, clip_limit=16, dwell_frames=0)
    first, last = flat(size, 0), flat(size, 0)
    first[0, 0] = last[-1, -1] = 200
    pictures = [first, last, last, first]  # each goes through both banks
    for picture, frame in zip(pictures, await decided(bench, pictures), strict=True):
        assert leds_of(frame)[(0, 0) if picture is first else (-1, -1)] == leds_of(frame).max()
        assert not is_full(frame)


@lambda test: zone_test(test, WIDE_TILES)
async def test_a_lone_sub_pixel_counts_wherever_it_is_in_its_tile(bench: Bench, rng: Rng) -> None:
    size = size_of_wide_tiles(bench.build)
    await dim(bench, size, clip_limit=4, dwell_frames=0)
    pictures = [flat(size, 0) for _ in range(3)]
    for picture in pictures:
        picture.flat[rng.integers(picture.size, size=40)] = rng.integers(40, 140, size=40)
    for frame in await decided(bench, pictures):
        assert leds_of(frame).max() > _DARK and not is_full(frame)


@zone_test
async def test_levels_and_pixels_follow_a_cut_on_the_same_frame(bench: Bench, rng: Rng) -> None:
    for buffered in (False, True)[: 1 + ("frame_buffer" in bench.build.blocks)]:
        await dim(bench, buffered=buffered, clip_limit=32, dwell_frames=0)
        dark, bright = flat(SMALL_SIZE, 10), flat(SMALL_SIZE, 200)
        bright[0, 0] = 10
        pictures = [dark] * 3 + [bright] * 3 + [dark] * 3
        frames = (await shown(bench, pictures))[2:]
        lag = 0 if buffered else 2
        is_lit = [False] * (1 + lag) + [True] * 3 + [False] * (3 - lag)
        assert [leds_of(frame).mean() > _DARK for frame in frames] == is_lit
        assert [frame.pixels[0, 0, 0] < 60 for frame in frames] == is_lit
        if buffered:
            assert all(sight(*pair).psnr >= 40 for pair in zip(pictures[2:], frames, strict=True))


@zone_test
async def test_each_led_rises_at_once_and_falls_after_its_own_dwell(bench: Bench, rng: Rng) -> None:
    await dim(bench, dwell_frames=3, step_frames=2)
    dark, left, right = (flat(SMALL_SIZE, 0) for _ in range(3))
    left[:, :4] = right[:, -4:] = 230
    frames = await decided(bench, [dark, left, right, *[dark] * 4])
    lefts, rights = ([int(leds_of(frame)[0, side]) for frame in frames] for side in (0, -1))
    assert max(lefts[0], lefts[5]) < _DARK < lefts[4] < lefts[1] == lefts[2] == lefts[3]
    if bench.build.settings.zones.columns > 4 * bench.build.settings.zones.spread + 1:
        assert max(rights[1], rights[6]) < _DARK < rights[5] < rights[2] == rights[3] == rights[4]


@zone_test
async def test_long_dwells_and_steps_and_high_floors(bench: Bench, rng: Rng) -> None:
    """Each bit of the three registers counts."""
    white, black = flat(SMALL_SIZE, 255), flat(SMALL_SIZE, 0)
    await dim(bench, clip_limit=0)
    await bench.send(white)
    for bit in range(1, 8):
        rules = {"dwell_frames": (bit % 2 << bit) + 1, "step_frames": 1 << bit, "floor": 1 << bit}
        await bench.idle(bench.stage(backlight=rules))
        await bench.send(black)
    for rules in ({"dwell_frames": 64}, {"dwell_frames": 0, "step_frames": 1, "floor": 200}):
        await bench.idle(bench.stage(backlight=rules))
        await bench.send(black)
    assert 200 / 255 <= leds_of((await shown(bench, [black] * 2))[-1]).min() / 65535 < 202 / 255


@zone_test
async def test_brightness_and_the_off_bit_scale_the_leds_alone(bench: Bench, rng: Rng) -> None:
    await dim(bench)
    picture = lamps(SMALL_SIZE, rng)
    whole = await settled(bench, picture)
    for brightness in (0x55, 0xAA, 0):
        await bench.apply(backlight={"brightness": brightness})
        await bench.idle(bench.design.led_update_clocks)
        (frame,) = await shown(bench, [picture])
        assert np.abs(leds_of(frame) - leds_of(whole) * brightness / 255).max() < 1
        assert np.array_equal(frame.pixels, whole.pixels)
    await bench.apply(backlight={"brightness": 255})
    for is_off in (1, 0):
        await bench.access("override", is_off)
        await bench.idle(bench.design.led_update_clocks + 64)
        frames = await shown(bench, [picture] * 2)
        assert all(
            np.array_equal(leds_of(frame), leds_of(whole) * (1 - is_off)) for frame in frames
        )


@zone_test
async def test_a_frame_that_ends_before_the_solver_leaves_every_led_full(
    bench: Bench, rng: Rng
) -> None:
    await dim(bench, dwell_frames=60)
    design, picture = bench.design, noise(SMALL_SIZE, rng, 0, 60)
    spare = design.raster.blanking_clocks - design.work_clocks
    assert not is_full(await settled(bench, picture))
    for share in (0.2, 0.6, 0.99):
        await bench.send(picture, early=int(share * spare))
        await bench.send(picture[:1])
        assert (await bench.read("status"))["unsolved"]
        first, second, third = await shown(bench, [picture] * 3)
        assert is_full(first) and is_full(second) and np.array_equal(first.pixels, picture)
        assert leds_of(third).max() < 16384, "the first decision waits for no dwell"
        assert not (await bench.read("status"))["unsolved"]


@zone_test
async def test_bypass_and_a_new_size_start_afresh(bench: Bench, rng: Rng) -> None:
    await dim(bench)
    picture, timing = noise(SMALL_SIZE, rng, 0, 90), bench.design.raster.timing
    await settled(bench, picture)
    await bench.apply(video={"bypass": True})
    await bench.idle(bench.design.led_update_clocks)
    (frame,) = await shown(bench, [picture])
    assert is_full(frame) and np.array_equal(frame.pixels, picture)
    await bench.apply(video={"bypass": False})
    await settled(bench, picture)
    for name, less, porch in (("height", 1, "v_front"), ("width", 4, "h_front")):
        changes = {name: getattr(timing, name) - less, porch: getattr(timing, porch) + less}
        timing = replace(timing, **changes)
        # The commit lands after a complete frame of the old size.
        await bench.idle(bench.stage(video={"timing": timing}, commit=False))
        await bench.send(picture)
        bench.commit(after=4)
        await bench.send(picture)
        picture = picture[: timing.height, : timing.width]
        assert [is_full(frame) for frame in await shown(bench, [picture] * 3)] == [
            False,
            True,
            False,
        ]


@zone_test
async def test_a_reset_at_any_time_loads_the_chips_afresh(bench: Bench, rng: Rng) -> None:
    for share in (0.1, 0.7):
        await dim(bench)
        picture = noise(SMALL_SIZE, rng, 0, 90)
        await bench.send(picture)
        sends = bench.design.led_delay_clocks
        bench.reset("pixel", after=sends + int(share * bench.design.led_update_clocks))
        await bench.send(picture)
        await bench.ready()
        await bench.await_leds()
    await dim(bench)
    assert [is_full(frame) for frame in await shown(bench, [picture] * 3)] == [True, True, False]


@zone_test
async def test_tiles_that_are_too_small_harm_no_later_frame(bench: Bench, rng: Rng) -> None:
    await dim(bench, dwell_frames=0)
    picture = lamps(SMALL_SIZE, rng)
    wanted = await settled(bench, picture)
    await bench.finish()
    bench.checker.watch_only()
    bench.polling, good = False, (await bench.access("zone_tile")).data
    for word in (0x0001_0001, 0, good):
        await bench.access("zone_tile", word)
        await bench.access("control", 1)
        await bench.send(picture, picture)
    await bench.send(picture, picture)
    assert (await bench.read("crc"))["value"] == zlib.crc32(wanted.pixels.tobytes())


@design_test(true_size=True, needs=["zones"], modules=MODULES, seconds=3600)
async def test_lamps_at_the_true_size(bench: Bench, rng: Rng) -> None:
    await bench.apply(
        video={"test_pattern": "off", "bypass": False},
        backlight={"policy": "quality", "compensation": "channel"},
    )
    await bench.await_leds()
    picture = lamps(size_of(bench), rng, 12)
    frame = await settled(bench, picture)
    backlight = bench.design.settings.backlight
    source, levels = frame.expected.source, frame.expected.levels
    assert frame.expected.compensation == "zones" and source is not None and levels is not None
    seen = displayed(frame.design.settings, source, frame.pixels, levels)
    if bench.build.blocks.isdisjoint({"contrast", "frc"}):
        assert seen.psnr >= backlight.psnr and seen.greys_lost <= backlight.clip_limit + 2


def _odd_build(links: int, size: tuple[int, int], **sections: Any) -> Design:
    zones = {"rounds": 1, "tiles": 2} | sections.pop("zones")
    return small("zone-dimming", size, video={"links": links}, zones=zones, **sections)


def _measured_build(rng: Rng) -> Design:
    profile = (0.0, 0.8), (0.4, 1.0), (1.1, 0.3), (3.5, 0.01)
    return _odd_build(
        4,
        (45, 14),
        zones=SMALL_GRID | {"profile": profile},
        panel={"curve": random_light_curve(rng), "bits": 6},
        contrast={"strength": 8},
        color={"method": "formula"},
        leds={"wiring": "serpentine-columns"},
        build={"reset": "sync"},
    )


_ODD_BUILDS: dict[str, DesignSource] = {
    "measured": _measured_build,
    "one-led": _odd_build(1, (24, 6), zones={"columns": 1, "rows": 1}),
    "edge-lit": _odd_build(2, (96, 8), zones={"columns": 16, "rows": 1, "spread": 0.4}),
    "most": _odd_build(
        1, (200, 100), zones={"columns": 64, "rows": 48, "spread": 1.5}, leds={"chains": 16}
    ),
}


@design_test(designs=_ODD_BUILDS, modules=MODULES, simulators=["compiled"], seconds=900, slow=True)
async def test_grids_spreads_and_panels_of_every_kind(bench: Bench, rng: Rng) -> None:
    frames = await shown(bench, [lamps(size_of(bench), rng) for _ in range(4)])
    assert [is_full(frame) for frame in frames[:2]] == [True] * 2
    assert not (is_full(frames[2]) and is_full(frames[3]))


@design_test(
    designs={f"{links}": _odd_build(links, (24, 6), zones=SMALL_GRID) for links in (1, 2, 4)},
    simulators=["icarus", "verilator"],
    seconds=900,
    slow=True,
)
async def test_links(bench: Bench, rng: Rng) -> None:
    picture = noise(size_of(bench), rng, 0, 50)
    picture[1:3, 2:5] = 220
    frame = await settled(bench, picture)
    above_floor = leds_of(frame) - 257 * bench.design.settings.backlight.floor
    assert above_floor[0, 0] > 4 * above_floor[-1, -1] >= 0
