"""The range compression of KR101936679B1."""

from models.pixels import GREYS, Pixels
from tb.bench import Bench
from tb.expected import worked_examples as examples
from tb.needs import (
    EVERY_GREY,
)
from tb.pictures import counted, flat, scene, tiled
from tb.sequences.algorithms import UNDIMMED, Rng, shown, size_of
from tb.sequences.any_build import (
    also_on_icarus,
)

MODULES = ["tcon_oled_range", "tcon_oled_shift", "tcon_oled_apl", "tcon_range_channel"]
_test = also_on_icarus(
    "oled-care", modules=[*MODULES, "tcon_luma"], needs=["oled_range", EVERY_GREY]
)


async def _range_after(bench: Bench, picture: Pixels) -> tuple[int, int]:
    """Where black and white come out, under the decision from the picture."""
    _, frame = await shown(bench, [picture, tiled(size_of(bench), GREYS)])
    return int(frame.pixels.min()), int(frame.pixels.max())


@_test
async def test_pictures_give_the_worked_ranges(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=UNDIMMED, oled={"sharpen": 0, "max_shift": 15})
    for greys, expected in examples.OLED_RANGES.items():
        await bench.send(tiled(size_of(bench), greys))
        read = await bench.read("statistics")
        assert (read["oled_low"], read["oled_high"]) == expected
        assert await _range_after(bench, tiled(size_of(bench), greys)) == expected


@_test
async def test_a_frame_that_has_no_weight_gives_no_shift(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    await bench.apply(backlight=UNDIMMED, oled={"sharpen": 0, "max_shift": 63})
    assert await _range_after(bench, flat(size, 0)) == (0, 255)
    assert await _range_after(bench, flat(size, 255)) == (0, 255)
    # One pixel then carries all the weight.
    assert await _range_after(bench, counted(size, 0, {128: 1})) == (0, 192)
    assert await _range_after(bench, counted(size, 255, {127: 1})) == (63, 255)


@also_on_icarus(
    "oled-care", modules=[*MODULES, "tcon_luma"], needs=["oled_range", EVERY_GREY], slow=False
)
async def test_the_apls_are_of_y709(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=UNDIMMED, oled={"sharpen": 0, "max_shift": 63})
    # Y709 is 54, 182 and 18, where Y601 would be 76, 150 and 29.
    for colour, shift in ((255, 0, 0), 27), ((0, 255, 0), 36), ((0, 0, 255), 9):
        assert await _range_after(bench, flat(size_of(bench), colour)) == (shift, 255 - shift)


@_test
async def test_no_shift_passes_its_limit(bench: Bench, rng: Rng) -> None:
    for max_shift in (1, 63, *rng.integers(2, 63, 3).tolist()):
        await bench.apply(backlight=UNDIMMED, oled={"sharpen": 0, "max_shift": max_shift})
        for _ in range(3):
            low, high = await _range_after(bench, scene(size_of(bench), rng))
            assert low <= max_shift and 255 - high <= max_shift
