"""The statistics, read through policies that are set to turn on a single count."""

import numpy as np

from models.luma import y601
from tb.bench import Bench
from tb.catalog import design_test
from tb.expected.worked_examples import DUTY_OF_KNEE
from tb.needs import (
    EVERY_GREY,
)
from tb.pictures import flat, noise, tiled
from tb.sequences.algorithms import AT_ONCE, NO_DWELL, Rng, as_shipped, duties, settled, size_of
from tb.sequences.any_build import (
    fitted,
)

A, B, C, BACKGROUND = 217, 186, 128, 64
COUNTS = ["tcon_histogram", "tcon_histogram_bank", "tcon_threshold"]


async def _flag_at(bench: Bench, count: int) -> None:
    share = count / bench.design.raster.pixels
    thresholds = {"high_threshold": share, "low_threshold": share}
    await bench.apply(backlight=as_shipped("threshold") | thresholds | AT_ONCE | NO_DWELL)


@design_test(modules=COUNTS, needs=["threshold", EVERY_GREY])
async def test_no_count_is_lost_or_doubled_in_runs_of_a_grey(bench: Bench, rng: Rng) -> None:
    size, count, links = size_of(bench), 96, bench.design.links
    await _flag_at(bench, count)
    runs = [[A], [A, B], [A, B, C], [A, A, B], [A, B, C, B], [A, *rng.choice([A, B], 50)]]
    # Each run again with whole clocks of one grey level, so that every lane meets it on its own.
    for run in [*runs, *(np.repeat(run, links).tolist() for run in runs[1:])]:
        greys = np.resize(run, 8 * count)
        ends = np.flatnonzero(greys == A)[[count - 1, count - 2]] + 1
        lead = [BACKGROUND] * int(rng.integers(size[0]))
        rest = [BACKGROUND] * bench.design.raster.pixels
        enough, one_short = await duties(
            bench, [tiled(size, [*lead, *greys[:end], *rest]) for end in ends]
        )
        assert enough == DUTY_OF_KNEE[A] != one_short, run


@design_test(modules=COUNTS, needs=["threshold", EVERY_GREY])
async def test_a_flat_frame_fills_one_bin_to_its_first_and_last_pixel(
    bench: Bench, rng: Rng
) -> None:
    await _flag_at(bench, bench.design.raster.pixels)
    whole, no_first, no_last = (flat(size_of(bench), C) for _ in range(3))
    no_first[0, 0] = no_last[-1, -1] = C - 1
    assert await duties(bench, [whole, no_first, whole, no_last]) == [DUTY_OF_KNEE[C], 255] * 2


@design_test(modules=COUNTS, needs=["threshold", EVERY_GREY])
async def test_every_bin_is_cleared_between_frames(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    await _flag_at(bench, 1)
    pictures = [tiled(size, rng.permutation(256)), flat(size, 0)] * 2
    assert await duties(bench, pictures) == [255, 26] * 2


@design_test(modules=["tcon_luma"], needs=["threshold", EVERY_GREY])
async def test_luma_rounds_on_the_half(bench: Bench, rng: Rng) -> None:
    """A frame of colours that only just have one luma, so that any slip splits their bin."""
    backlight = as_shipped("threshold") | {"high_threshold": 1.0, "low_threshold": 1.0}
    await bench.apply(fitted(bench, backlight=backlight, oled={"max_shift": 63}))
    colours = noise((1024, 256), rng).reshape(-1, 3)
    luma, fraction = np.divmod(colours @ np.array([19595, 38470, 7471]) + 32768, 65536)
    for grey in (70, 128, 180):
        nearest_first = colours[luma == grey][np.argsort(fraction[luma == grey])]
        await bench.send(tiled(size_of(bench), [*nearest_first[:24], *nearest_first[-24:]]))
        assert (await bench.read("decision"))["knee"] == grey


@design_test(
    modules=["tcon_moments", "tcon_regions", "tcon_divider"], needs=["regions", EVERY_GREY]
)
async def test_mode_and_mean_can_be_read(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    await bench.apply(backlight=as_shipped("regions"))
    pictures = [flat(size, 0), flat(size, 255), tiled(size, [0, 255]), tiled(size, [254, 255, 255])]
    for picture in [*pictures, *(noise(size, rng, 0, top) for top in (3, 90, 255))]:
        await bench.send(picture)
        luma, read = y601(picture).ravel(), await bench.read("statistics")
        counts = np.bincount(luma)
        assert read["mode"] == np.flatnonzero(counts == counts.max())[-1]
        assert read["mean"] == int(luma.mean())


@design_test(modules=["tcon_framer", "tcon_pixel_path"], needs=["threshold", "color_table"])
async def test_colour_in_blanking_is_neither_counted_nor_sent_on(bench: Bench, rng: Rng) -> None:
    lifted_black = tuple((min(1020, 4 * grey + 40),) * 3 for grey in range(256))
    await bench.apply(color={"method": "table", "curve": lifted_black})
    await _flag_at(bench, 1)
    bench.source.junk = True
    frame = await settled(bench, flat(size_of(bench), 0))
    assert frame.duty == 26 and (frame.pixels == 10).all()
    assert (await bench.read("decision"))["knee"] == 0
