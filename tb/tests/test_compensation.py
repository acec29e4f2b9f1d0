"""The level map, and the three ways in which it makes up for a dimmed backlight."""

from typing import Any

import numpy as np

from models.pixels import GREYS
from tb import worked_examples as examples
from tb.bench import Bench
from tb.catalog import design_test
from tb.pictures import flat, noise, tiled
from tb.random_settings import random_light_curve
from tb.tests.picture_steps import AT_ONCE, Rng, decided, held_at, settled, shown, size_of

MAPS = ["tcon_level_map", "tcon_light_table", "tcon_channel_map"]


async def _hold(bench: Bench, duty: int, compensation: str, **sections: dict[str, Any]) -> None:
    await bench.apply(
        None, backlight=held_at(duty) | AT_ONCE | {"compensation": compensation}, **sections
    )


@design_test(modules=MAPS)
async def test_the_level_map_gives_the_worked_greys(bench: Bench, rng: Rng) -> None:
    await _hold(bench, 179, "channel")
    frame = await settled(bench, tiled(size_of(bench), GREYS))
    levels = frame.pixels[..., 0].ravel()
    assert {grey: levels[grey] for grey in examples.LEVELS_AT_179} == examples.LEVELS_AT_179


@design_test(modules=["tcon_luma_gain"])
async def test_the_luma_gain_gives_the_worked_colour(bench: Bench, rng: Rng) -> None:
    before, after = examples.LUMA_GAIN_AT_128
    await _hold(bench, 128, "luma")
    assert ((await settled(bench, flat(size_of(bench), before))).pixels == after).all()
    assert ((await settled(bench, flat(size_of(bench), (1, 0, 1)))).pixels == (1, 0, 1)).all()


@design_test(modules=["tcon_gamma_step", "tcon_gamma_writer"])
async def test_the_gamma_buffer_latches_the_worked_references(bench: Bench, rng: Rng) -> None:
    picture = noise(size_of(bench), rng)
    for bus, address in ("i2c", 0x74), ("i2c", 0x75), ("spi", 0x75):
        for duty in (179, 255):
            await _hold(bench, duty, "gamma", gamma={"bus": bus, "address": address})
            frame = await settled(bench, picture)
            assert frame.duty == duty and frame.references == examples.REFERENCES[duty]
            assert np.array_equal(frame.pixels, picture)


@design_test(modules=[*MAPS, "tcon_luma_gain", "tcon_gain_table", "tcon_gain_channel"])
async def test_every_grey_under_duties_from_end_to_end(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    greys_and_colours = tiled(size, [*np.repeat(GREYS[:, None], 3, 1), *noise((767, 1), rng)[0]])
    for compensation in ("channel", "luma"):
        for duty in (1, 2, *rng.integers(3, 254, 3).tolist(), 254, 255):
            await _hold(bench, duty, compensation)
            frame = await settled(bench, greys_and_colours)
            assert duty == 254 or np.array_equal(frame.pixels, greys_and_colours) == (duty == 255)


@design_test(modules=MAPS, suite="nightly")
async def test_every_grey_under_every_duty(bench: Bench, rng: Rng) -> None:
    ramp = tiled(size_of(bench), GREYS)
    for compensation in ("channel", "luma", "gamma"):
        await _hold(bench, 255, compensation)
        await settled(bench, ramp)
        await bench.apply(backlight={"levels": (1, 1, 1), "step_frames": 254})
        frames = await decided(bench, [ramp] * 254)
        assert [frame.duty for frame in frames] == list(range(254, 0, -1))


@design_test(modules=MAPS, seeded=True)
async def test_a_measured_curve_with_flat_stretches(bench: Bench, rng: Rng) -> None:
    ramp = tiled(size_of(bench), GREYS)
    await _hold(bench, 255, "channel", panel={"curve": random_light_curve(rng)})
    assert np.array_equal((await settled(bench, ramp)).pixels, ramp)
    await bench.apply(backlight={"policy": "quality"})
    frames = await shown(bench, [ramp // 2, ramp // 4 * 3, ramp])
    assert frames[1].code < frames[2].code < 255


@design_test(modules=[*MAPS, "tcon_target"])
async def test_ties_on_a_linear_panel_go_to_the_darker_grey(bench: Bench, rng: Rng) -> None:
    """At gamma 1 and duty 102, every odd grey falls halfway between two dimmed ones."""
    ramp = tiled(size_of(bench), GREYS)
    await _hold(bench, 102, "channel", panel={"gamma": 1.0})
    assert (await settled(bench, ramp)).pixels[0, :4, 0].tolist() == [0, 2, 5, 7]
    await bench.apply(backlight={"policy": "threshold"})
    knees = rng.integers(1, 255, 6).tolist()
    frames = await decided(bench, [flat(size_of(bench), knee) for knee in knees])
    assert [frame.duty for frame in frames] == knees
