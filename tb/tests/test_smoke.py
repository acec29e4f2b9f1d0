"""The shortest paths through the whole design."""

import numpy as np

from tb.bench import Bench
from tb.catalog import design_test, small
from tb.pictures import noise, scene


@design_test(suite="smoke", modules=["tcon_top", "tcon_core"])
async def test_pictures_pass_from_lvds_to_the_panel(bench: Bench, rng: np.random.Generator) -> None:
    size = bench.design.raster.width, bench.design.raster.height
    await bench.send(scene(size, rng) // 2, scene(size, rng))
    await bench.flush()
    first, second = bench.frames
    backlight = bench.design.settings.backlight
    highest = {"off": 255, "regions": 191}.get(backlight.policy, 127)
    assert first.duty == 255
    assert second.duty is not None and second.duty <= max(highest, backlight.floor)
    assert await bench.errors() == set()


@design_test(designs=small("data-dimming", (32, 4)), simulators=("icarus",), suite="smoke")
@design_test(designs={"cocotb": small("bypass", (32, 4))}, simulators=("verilator",))
async def test_the_same_test_runs_under_cocotb(bench: Bench, rng: np.random.Generator) -> None:
    picture = noise((32, 4), rng)
    bench.set_skew([3, 10])
    await bench.idle(64)
    await bench.send(picture, picture)
    await bench.flush()
    np.testing.assert_array_equal(bench.frames[0].pixels, picture)
    assert await bench.errors() == {"lock"}
