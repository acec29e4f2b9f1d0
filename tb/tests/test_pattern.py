"""The test patterns, and the bypass."""

import numpy as np

from models.pattern import pattern
from tb.bench import Bench
from tb.catalog import design_test, small
from tb.needs import (
    A_POLICY,
)
from tb.pictures import noise, scene
from tb.sequences.algorithms import AT_ONCE, UNDIMMED, Rng, shown, size_of
from tb.sequences.any_build import (
    carried,
    duty_of_black,
    fitted,
)
from tb.sequences.random_settings import random_algorithms

NAMES = ("bars", "ramp", "checker", "white")
WIDE = small("bypass", (288, 2), video={"links": 4})  # past the last bar, and the ramp's top


@design_test(modules=["tcon_pattern"])
@design_test(designs={"wide": WIDE}, simulators=["icarus", "verilator"])
async def test_each_pattern_runs_with_no_input(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    for name in NAMES:
        await bench.apply(backlight=UNDIMMED, video={"test_pattern": name})
        await bench.watch(2)
        await bench.flush()
        assert np.array_equal(bench.frames[-1].pixels, pattern(name, *size)), name
    await bench.apply(video={"test_pattern": "off"})
    picture = carried(bench, noise(size, rng))
    assert np.array_equal((await shown(bench, [picture]))[0].pixels, picture)


@design_test(modules=["tcon_pattern"], needs=[A_POLICY])
async def test_a_pattern_goes_through_the_algorithms(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=AT_ONCE, video={"test_pattern": "ramp"})
    await bench.watch(3)
    await bench.flush()
    assert bench.frames[-1].duty == duty_of_black(bench)


@design_test(modules=["tcon_settings_store", "tcon_pixel_path"])
async def test_bypass_is_exact_whatever_else_is_set(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    for _ in range(3):
        changes = random_algorithms(rng)
        changes["backlight"] |= {"brightness": 255}
        await bench.apply(fitted(bench, video={"bypass": False}, **changes))
        await bench.send(scene(size, rng), scene(size, rng))
        await bench.apply(video={"bypass": True})
        pictures = [noise(size, rng, 0, 100), scene(size, rng), scene(size, rng), noise(size, rng)]
        frames = await shown(bench, pictures)
        # The decision from before the commit is in force until another has come through.
        for picture, frame in zip(pictures[2:], frames[2:], strict=True):
            assert np.array_equal(frame.pixels, carried(bench, picture)) and frame.duty == 255
