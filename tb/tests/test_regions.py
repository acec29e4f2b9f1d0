"""The `regions` policy of CN100435202C."""

from tb.bench import Bench
from tb.expected import worked_examples as examples
from tb.needs import EVERY_GREY
from tb.pictures import counted, flat
from tb.sequences.algorithms import AT_ONCE, NO_DWELL, Rng, as_shipped, duties, size_of
from tb.sequences.any_build import also_on_icarus

MODULES = ["tcon_regions", "tcon_moments"]
_test = also_on_icarus("region-dimming", modules=MODULES, needs=["regions", EVERY_GREY])
LOW, MIDDLE, HIGH = 128, 191, 255
DARK, MID_GREY, BRIGHT = 30, 128, 220
BESIDE_THE_BOUNDARIES = [grey + by for grey in (64, 96, 160, 190) for by in (-1, 0, 1)]


async def _use(bench: Bench, **backlight: object) -> None:
    await bench.apply(backlight=as_shipped("regions") | AT_ONCE | NO_DWELL | backlight)


async def _duties_of_greys(bench: Bench, greys: list[int]) -> list[int | None]:
    return await duties(bench, [flat(size_of(bench), grey) for grey in greys])


@_test
async def test_each_hold_gives_the_worked_targets(bench: Bench, rng: Rng) -> None:
    for hold, targets in examples.REGION_TARGETS.items():
        bench.reset("pixel")
        await bench.ready()
        await _use(bench, hold=hold)
        assert await _duties_of_greys(bench, list(examples.REGION_FEATURES)) == targets, hold


@_test
async def test_three_regions_at_every_boundary(bench: Bench, rng: Rng) -> None:
    await _use(bench, hold="none")
    assert await _duties_of_greys(bench, BESIDE_THE_BOUNDARIES) == (
        [LOW] * 4 + [MIDDLE] * 4 + [HIGH] * 4
    )


async def _check_five_regions(bench: Bench) -> None:
    """Each grey level follows one from the region that it must leave, or must not enter."""
    outer, middle = (
        BESIDE_THE_BOUNDARIES[:3] + BESIDE_THE_BOUNDARIES[9:],
        BESIDE_THE_BOUNDARIES[3:9],
    )
    greys = [each for grey in outer for each in (MID_GREY, grey)]
    seen = await _duties_of_greys(bench, greys)
    assert seen[1::2] == [LOW, MIDDLE, MIDDLE, MIDDLE, MIDDLE, HIGH]
    await _duties_of_greys(bench, [MID_GREY])
    seen = await _duties_of_greys(bench, [each for grey in middle for each in (DARK, grey)])
    assert seen[1::2] == [LOW, LOW, MIDDLE, MIDDLE, LOW, LOW]


@_test
async def test_five_regions_at_every_boundary(bench: Bench, rng: Rng) -> None:
    await _use(bench, hold="region")
    await _check_five_regions(bench)


@_test
async def test_the_flag_circuit_at_every_boundary(bench: Bench, rng: Rng) -> None:
    await _use(bench, hold="flag")
    await _check_five_regions(bench)


@also_on_icarus("region-dimming", modules=MODULES, needs=["regions", EVERY_GREY], slow=False)
async def test_the_flag_circuit_misses_a_cut_from_dark_to_bright(bench: Bench, rng: Rng) -> None:
    await _use(bench, hold="flag")
    assert await _duties_of_greys(bench, [MID_GREY, DARK, BRIGHT]) == [MIDDLE, LOW, LOW]


@_test
async def test_holding_does_not_flicker_where_three_regions_do(bench: Bench, rng: Rng) -> None:
    pair = [counted(size_of(bench), 96, {95: 1}), flat(size_of(bench), 96)]
    await _use(bench, hold="none", statistic="mean")
    assert await duties(bench, pair * 2) == [LOW, MIDDLE] * 2
    await _use(bench, hold="region")
    for boundary in (64, 97, 160, 191):
        pair = [counted(size_of(bench), boundary, {0: 1}), flat(size_of(bench), boundary)]
        assert len(set((await duties(bench, pair * 2))[1:])) == 1


@_test
async def test_auto_takes_the_mode_from_40_percent_up(bench: Bench, rng: Rng) -> None:
    size, needed = size_of(bench), -(-2 * bench.design.raster.pixels // 5)
    pictures = [counted(size, 40, {BRIGHT: n, 50: 300}) for n in (needed, needed - 1)]
    for statistic, expected in {
        "auto": [HIGH, MIDDLE],
        "mode": [HIGH, HIGH],
        "mean": [MIDDLE, MIDDLE],
    }.items():
        await _use(bench, statistic=statistic)
        assert await duties(bench, pictures) == expected, statistic


@_test
async def test_a_tie_goes_to_the_brighter_mode(bench: Bench, rng: Rng) -> None:
    size, half = size_of(bench), bench.design.raster.pixels // 2
    await _use(bench, statistic="mode")
    pictures = [counted(size, DARK, {BRIGHT: count}) for count in (half, half - 1)]
    assert await duties(bench, pictures) == [HIGH, LOW]


@_test
async def test_levels_and_boundaries_are_settings(bench: Bench, rng: Rng) -> None:
    await _use(bench, levels=(0, 64, 90), boundaries=(1, 127, 129, 254), floor=7)
    assert await _duties_of_greys(bench, [1, 0, 127, 128, 254, 255]) == [255, 7, 7, 64, 64, 90]
