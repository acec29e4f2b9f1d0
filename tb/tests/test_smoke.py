"""The shortest paths through the whole design."""

import numpy as np

from tb.bench import Bench
from tb.catalog import design_test
from tb.pictures import scene


@design_test(suite="smoke", modules=["tcon_top", "tcon_core"])
async def test_pictures_pass_from_lvds_to_the_panel(bench: Bench, rng: np.random.Generator) -> None:
    size = bench.design.raster.width, bench.design.raster.height
    await bench.send(scene(size, rng) // 2, scene(size, rng))
    await bench.flush()
    first, second = bench.frames
    assert first.duty == 255
    assert second.duty is not None and second.duty < 128
    assert await bench.errors() == set()
