"""The level map, and the three ways in which it compensates for a dimmed backlight."""

import numpy as np

from models.pixels import GREYS
from tb.bench import Bench
from tb.catalog import design_test
from tb.expected import worked_examples as examples
from tb.needs import A_GAMMA_BUS, A_KNEE, A_LEVEL_MAP, A_POLICY, EVERY_GREY
from tb.pictures import flat, noise, tiled
from tb.sequences.algorithms import (
    AT_ONCE,
    NO_DWELL,
    Rng,
    as_shipped,
    decided,
    held_at,
    settled,
    shown,
    shown_at,
    size_of,
)
from tb.sequences.any_build import also_on_icarus, has
from tb.sequences.random_settings import random_light_curve

MAPS = ["tcon_level_map", "tcon_light_table", "tcon_channel_map"]
_DIMS = [A_POLICY, EVERY_GREY]


def _built(bench: Bench, *compensations: str) -> list[str]:
    return [each for each in compensations if has(bench, backlight={"compensation": each})]


@also_on_icarus("quality-dimming", modules=MAPS, needs=[*_DIMS, "channel_map"])
async def test_the_level_map_gives_the_worked_levels(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight={"compensation": "channel"})
    frame = await shown_at(bench, 179, tiled(size_of(bench), GREYS))
    levels = frame.pixels[..., 0].ravel()
    assert {grey: levels[grey] for grey in examples.LEVELS_AT_179} == examples.LEVELS_AT_179


@also_on_icarus("data-dimming", modules=["tcon_luma_gain"], needs=[*_DIMS, "luma_gain"], slow=False)
async def test_the_luma_gain_gives_the_worked_colour(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight={"compensation": "luma"} | NO_DWELL)
    for before, after in (examples.LUMA_GAIN_AT_128, ((1, 0, 1), (1, 0, 1))):
        assert ((await shown_at(bench, 128, flat(size_of(bench), before))).pixels == after).all()


@also_on_icarus(
    "gamma-dimming", modules=["tcon_gamma_step", "tcon_gamma_writer"], needs=[*_DIMS, A_GAMMA_BUS]
)
async def test_the_gamma_buffer_latches_the_worked_references(bench: Bench, rng: Rng) -> None:
    picture = noise(size_of(bench), rng)
    for bus, address in ("i2c", 0x74), ("i2c", 0x75), ("spi", 0x75):
        if f"gamma_{bus}" not in bench.build.blocks:
            continue
        await bench.apply(
            backlight={"compensation": "gamma"} | NO_DWELL, gamma={"bus": bus, "address": address}
        )
        for duty in (179, 255):
            frame = await shown_at(bench, duty, picture)
            assert frame.references == examples.REFERENCES[duty]
            assert np.array_equal(frame.pixels, picture)


@also_on_icarus(
    "data-dimming",
    modules=[*MAPS, "tcon_luma_gain", "tcon_gain_table", "tcon_gain_channel"],
    needs=[*_DIMS, A_LEVEL_MAP],
)
async def test_every_grey_under_duties_from_end_to_end(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    greys_and_colours = tiled(size, [*np.repeat(GREYS[:, None], 3, 1), *noise((767, 1), rng)[0]])
    for compensation in _built(bench, "channel", "luma"):
        await bench.apply(backlight={"compensation": compensation} | NO_DWELL)
        for duty in (1, 2, *rng.integers(3, 254, 3).tolist(), 254, 255):
            frame = await shown_at(bench, duty, greys_and_colours)
            assert duty == 254 or np.array_equal(frame.pixels, greys_and_colours) == (duty == 255)


@design_test(modules=MAPS, suite="nightly", needs=["regions", f"{A_LEVEL_MAP}|{A_GAMMA_BUS}"])
async def test_every_grey_under_every_duty(bench: Bench, rng: Rng) -> None:
    ramp = tiled(size_of(bench), GREYS)
    for compensation in _built(bench, "channel", "luma", "gamma"):
        await bench.apply(
            backlight=held_at(255) | AT_ONCE | NO_DWELL | {"compensation": compensation}
        )
        await settled(bench, ramp)
        await bench.apply(backlight={"levels": (1, 1, 1), "step_frames": 254})
        frames = await decided(bench, [ramp] * 254)
        assert [frame.duty for frame in frames] == list(range(254, 0, -1))


@also_on_icarus("data-dimming", modules=MAPS, seeded=True, needs=[A_KNEE, A_LEVEL_MAP, EVERY_GREY])
async def test_a_measured_curve_with_flat_stretches(bench: Bench, rng: Rng) -> None:
    ramp = tiled(size_of(bench), GREYS)
    await bench.apply(panel={"curve": random_light_curve(rng)}, backlight={"floor": 1} | AT_ONCE)
    frames = await shown(bench, [ramp // 2, ramp // 4 * 3, ramp])
    assert frames[1].code < frames[2].code < 255
    assert np.array_equal((await shown_at(bench, 255, ramp)).pixels, ramp)


@also_on_icarus("quality-dimming", modules=MAPS, needs=[*_DIMS, "channel_map"])
async def test_ties_on_a_linear_panel_go_to_the_darker_grey(bench: Bench, rng: Rng) -> None:
    """At gamma 1 and duty 102, every odd grey level falls halfway between two dimmed ones."""
    await bench.apply(backlight={"compensation": "channel"}, panel={"gamma": 1.0})
    frame = await shown_at(bench, 102, tiled(size_of(bench), GREYS))
    assert frame.pixels[0, :4, 0].tolist() == [0, 2, 5, 7]


@also_on_icarus("data-dimming", modules=["tcon_target"], needs=["threshold", EVERY_GREY])
async def test_on_a_linear_panel_the_duty_is_the_knee(bench: Bench, rng: Rng) -> None:
    await bench.apply(
        backlight=as_shipped("threshold") | {"floor": 1} | AT_ONCE, panel={"gamma": 1.0}
    )
    knees = sorted(rng.integers(1, 255, 6).tolist())  # a rise does not wait for the dwell
    frames = await decided(bench, [flat(size_of(bench), knee) for knee in knees])
    assert [frame.duty for frame in frames] == knees
