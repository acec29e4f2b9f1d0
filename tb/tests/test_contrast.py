"""The contrast stretch of CN100435202C."""

import numpy as np

from models.pixels import GREYS
from tb.bench import Bench
from tb.needs import (
    EVERY_GREY,
)
from tb.pictures import flat, noise, tiled
from tb.sequences.algorithms import UNDIMMED, Rng, settled, shown, size_of
from tb.sequences.any_build import (
    also_on_icarus,
)

MODULES = ["tcon_contrast", "tcon_contrast_curve", "tcon_offset_channel"]
_test = also_on_icarus("region-dimming", modules=MODULES, needs=["contrast", EVERY_GREY])


@_test
async def test_the_curve_rises_and_keeps_its_ends_at_every_strength(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    ramp = tiled(size, GREYS)
    for strength in range(17):
        await bench.apply(backlight=UNDIMMED, contrast={"strength": strength})
        darkest = int(rng.integers(150))
        _, frame = await shown(bench, [noise(size, rng, darkest, darkest + 100), ramp])
        curve = frame.pixels[..., 0].ravel()[:256].astype(int)
        assert (curve[0], curve[255]) == (0, 255) and set(np.diff(curve)) <= {0, 1, 2}
        assert np.array_equal(curve, GREYS) == (strength == 0)


@also_on_icarus("region-dimming", modules=MODULES, needs=["contrast", EVERY_GREY], slow=False)
async def test_the_largest_moves_saturate_and_do_not_wrap(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    await bench.apply(backlight=UNDIMMED, contrast={"strength": 16})
    colours = noise(size, rng)
    for greys, direction in ((GREYS[1:129], 1), (GREYS[128:], -1)):
        _, frame = await shown(bench, [tiled(size, greys), colours])
        moves = direction * (frame.pixels.astype(int) - colours)
        assert moves.min() == 0 and moves.max() >= 63


@_test
async def test_a_flat_frame_moves_by_at_most_two_grey_levels(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=UNDIMMED, contrast={"strength": 16})
    for grey in (0, 1, 128, 254, 255):
        frame = await settled(bench, flat(size_of(bench), grey))
        assert abs(frame.pixels.astype(int) - grey).max() <= 2
