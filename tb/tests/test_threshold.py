"""The `threshold` policy of KR20090031199A and CN101388183A."""

from tb.bench import Bench
from tb.expected.worked_examples import DUTY_OF_KNEE
from tb.needs import EVERY_GREY
from tb.pictures import counted, flat
from tb.sequences.algorithms import AT_ONCE, NO_DWELL, Rng, as_shipped, duties, size_of
from tb.sequences.any_build import also_on_icarus

MODULES = ["tcon_threshold", "tcon_target", "tcon_light_table"]
_NEEDS = ["threshold", EVERY_GREY]
_test = also_on_icarus("data-dimming", modules=MODULES, needs=_NEEDS)
DIM, BRIGHT = DUTY_OF_KNEE[128], DUTY_OF_KNEE[217]


async def _use_thresholds(bench: Bench, low: int, high: int) -> None:
    pixels = bench.design.raster.pixels
    shares = {"low_threshold": low / pixels, "high_threshold": high / pixels}
    await bench.apply(backlight=as_shipped("threshold") | shares | AT_ONCE | NO_DWELL)


async def _duties_with_bright_pixels(bench: Bench, counts: list[int]) -> list[int | None]:
    return await duties(bench, [counted(size_of(bench), 128, {217: count}) for count in counts])


@also_on_icarus("data-dimming", modules=MODULES, needs=_NEEDS, suite="smoke", slow=False)
async def test_knees_give_the_worked_duties(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=as_shipped("threshold") | AT_ONCE | NO_DWELL)
    pictures = [flat(size_of(bench), knee) for knee in DUTY_OF_KNEE]
    assert await duties(bench, pictures) == list(DUTY_OF_KNEE.values())


@_test
async def test_a_flag_starts_set_and_moves_only_at_a_threshold(bench: Bench, rng: Rng) -> None:
    await _use_thresholds(bench, low=5, high=10)
    seen = await _duties_with_bright_pixels(bench, [6, 5, 6, 9, 10, 9, 6, 5])
    assert seen == [BRIGHT, DIM, DIM, DIM, BRIGHT, BRIGHT, BRIGHT, DIM]


@_test
async def test_two_thresholds_do_not_flicker_where_one_does(bench: Bench, rng: Rng) -> None:
    await _use_thresholds(bench, low=5, high=10)
    assert await _duties_with_bright_pixels(bench, [10, 9] * 2) == [BRIGHT] * 4
    assert await _duties_with_bright_pixels(bench, [5, 6] * 2) == [DIM] * 4
    await _use_thresholds(bench, low=10, high=10)
    assert await _duties_with_bright_pixels(bench, [10, 9] * 2) == [BRIGHT, DIM] * 2


@_test
async def test_no_flag_gives_the_full_backlight(bench: Bench, rng: Rng) -> None:
    pixels = bench.design.raster.pixels
    await _use_thresholds(bench, low=pixels - 2, high=pixels - 1)
    assert await _duties_with_bright_pixels(bench, [1, 2, 0]) == [DIM, 255, DIM]


@_test
async def test_flags_stand_still_under_another_policy(bench: Bench, rng: Rng) -> None:
    await _use_thresholds(bench, low=5, high=10)
    await _duties_with_bright_pixels(bench, [0])
    await bench.apply(backlight={"policy": "quality" if "quality" in bench.build.blocks else "off"})
    await _duties_with_bright_pixels(bench, [50])
    await bench.apply(backlight=as_shipped("threshold"))
    assert await _duties_with_bright_pixels(bench, [7]) == [DIM]


@_test
async def test_the_flag_of_black_starts_set_too(bench: Bench, rng: Rng) -> None:
    pixels = bench.design.raster.pixels
    await _use_thresholds(bench, low=pixels - 20, high=pixels - 1)
    picture = counted(size_of(bench), 0, {217: 10})
    assert await duties(bench, [picture]) == [bench.design.settings.backlight.floor]
