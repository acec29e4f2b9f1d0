"""One glitch corrupts one frame, is flagged, and gives no decision."""

from collections.abc import Awaitable, Callable

import numpy as np

from models.pixels import Pixels
from tb.bench import Bench
from tb.catalog import design_test
from tb.pictures import noise
from tb.sequences.algorithms import AT_ONCE, Rng, settled, shown, size_of
from tb.sequences.any_build import (
    dims,
    fitted,
)

_test = design_test(modules=["tcon_framer", "tcon_sequencer"])
_Glitch = Callable[[Pixels], Awaitable[None]]


def _dark(bench: Bench) -> Pixels:
    return noise(size_of(bench), np.random.default_rng(0), 0, 50)


def _bright(bench: Bench, rng: Rng) -> Pixels:
    """Its mean is in the brightest region, and not in a band where `regions` holds its level."""
    return noise(size_of(bench), rng, 170, 250)


async def _each_is_survived(bench: Bench, rng: Rng, *glitches: tuple[_Glitch, set[str]]) -> None:
    """Each corrupt frame is far brighter than the rest, so any decision from it shows at once."""
    await bench.apply(fitted(bench, backlight=AT_ONCE, oled={"max_shift": 9, "sharpen": 8}))
    dark = _dark(bench)
    before = await settled(bench, dark)
    for glitch, flags in glitches:
        await glitch(_bright(bench, rng))
        assert await bench.errors() == flags
        (after,) = await shown(bench, [dark])
        assert after.whole and after.duty == before.duty
        np.testing.assert_array_equal(after.pixels, before.pixels)
        assert await bench.errors() == set()


def _with_line(bench: Bench, row: int, clocks: int) -> tuple[_Glitch, set[str]]:
    return lambda picture: bench.send(picture, line_clocks={row: clocks}), {"line"}


@_test
async def test_a_short_line_is_filled_and_flagged(bench: Bench, rng: Rng) -> None:
    active, last = bench.design.raster.active, bench.design.raster.height - 1
    lines = (0, 1), (5, active - 1), (last, active // 2)
    await _each_is_survived(bench, rng, *(_with_line(bench, *line) for line in lines))


@_test
async def test_a_long_line_is_cut_and_flagged(bench: Bench, rng: Rng) -> None:
    """The second would look right to a counter that wrapped."""
    raster = bench.design.raster
    wrapped = raster.active + (1 << bench.build.raster.h_total.bit_length())
    lines = (0, raster.active + 1), (7, wrapped), (raster.height - 1, raster.h_total)
    await _each_is_survived(bench, rng, *(_with_line(bench, *line) for line in lines))


@_test
async def test_a_frame_of_the_wrong_height_is_flagged(bench: Bench, rng: Rng) -> None:
    glitches: list[_Glitch] = [
        lambda picture: bench.send(picture, missing=[int(rng.integers(1, 15))]),
        lambda picture: bench.send(picture[:1]),
        lambda picture: bench.send(picture[:-1]),
        lambda picture: bench.send(np.concatenate([picture, picture[:1]])),
        lambda picture: bench.send(np.concatenate([picture] * 3)),
    ]
    await _each_is_survived(bench, rng, *((glitch, {"height"}) for glitch in glitches))


@_test
async def test_a_hole_in_a_frame_drops_the_rest_of_it(bench: Bench, rng: Rng) -> None:
    await _each_is_survived(
        bench, rng, (lambda picture: bench.send(picture, missing=range(4, 7)), {"height", "late"})
    )


@_test
async def test_video_with_no_vertical_blanking_does_not_stop_the_sequencer(
    bench: Bench, rng: Rng
) -> None:
    lines = 1 << bench.build.raster.v_total.bit_length()
    await bench.apply(video={"lost_after": 255})  # a large build's counter takes that long to fill

    async def endless(picture: Pixels) -> None:
        await bench.send(np.resize(picture, (lines + 40, *picture.shape[1:])))

    await _each_is_survived(bench, rng, (endless, {"height"}))


@design_test(modules=["tcon_framer", "tcon_word_aligner"], seeded=True)
async def test_a_lost_lock_corrupts_only_a_frame_under_way(bench: Bench, rng: Rng) -> None:
    raster = bench.design.raster

    async def between_lines(picture: Pixels) -> None:
        """After the last pixel, so that nothing but the lock is wrong."""
        bench.lose_lock(raster.height * raster.h_total + 8, 1, int(rng.integers(bench.build.links)))
        await bench.send(picture)

    await _each_is_survived(bench, rng, (between_lines, {"lock"}))
    before = bench.frames[-1]
    bench.lose_lock(int(rng.integers(40, 500)), int(rng.integers(1, 200)))
    await bench.send(_bright(bench, rng))
    assert "lock" in await bench.errors()

    in_blanking = max(raster.frame_clocks // 2, (raster.height + 4) * raster.h_total)
    bench.lose_lock(in_blanking, 300)
    bench.post("status", after=in_blanking + 100)
    after, next_one = await shown(bench, [_bright(bench, rng)] * 2)
    assert after.duty == before.duty and after.whole
    assert (next_one.duty != before.duty) == dims(bench)
    assert await bench.errors() == {"lock"}


@_test
async def test_a_frame_that_comes_during_the_blanking_sequence_is_dropped(
    bench: Bench, rng: Rng
) -> None:
    raster = bench.design.raster

    async def too_soon(picture: Pixels) -> None:
        await bench.send(_dark(bench), early=raster.blanking_clocks - 2 * raster.h_total - 100)
        await bench.send(picture)

    await _each_is_survived(bench, rng, (too_soon, {"late"}))


@_test
async def test_blanking_may_differ_from_the_registers(bench: Bench, rng: Rng) -> None:
    await bench.apply(fitted(bench, oled={"sharpen": 8}))
    raster = bench.design.raster
    for h_blank in (4, 2 * raster.h_total - 4):
        await bench.send(noise(size_of(bench), rng), h_blank=h_blank)
    await bench.send(noise(size_of(bench), rng), late=777)
    misfit = {"blanking", "panel"}
    assert await bench.errors() == misfit, "four clocks are too few for the drivers' pulses"
    assert [frame.whole for frame in bench.frames] == [True] * 3


@_test
async def test_the_size_of_any_frame_can_be_read(bench: Bench, rng: Rng) -> None:
    raster, links = bench.design.raster, bench.build.links
    longest = (1 << bench.build.raster.h_total.bit_length()) - 1
    for clocks, lines in ((raster.active, raster.height), (13, 10), (longest + 9, 21)):
        await bench.send(noise((clocks * links, lines), rng))
        assert await bench.read("measured") == {"active": min(clocks, longest), "lines": lines}
