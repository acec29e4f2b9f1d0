"""The sharpening of KR101936679B1."""

from itertools import product

import numpy as np

from models.pixels import Pixels
from tb.bench import Bench
from tb.catalog import design_test, small
from tb.needs import (
    EVERY_GREY,
)
from tb.pictures import Size, flat, noise
from tb.sequences.algorithms import UNDIMMED, Rng, shown, size_of
from tcon_spec.design import Design

MODULES = ["tcon_sharpen_channel", "tcon_line_window", "tcon_column_sum", "tcon_row_neighbours"]


def _lanes(links: int) -> Design:
    return small("bypass", (24, 7), video={"links": links}, oled={"sharpen": 16, "retries": 3})


def _places(size: Size) -> list[tuple[int, int]]:
    """Each corner, each edge and the centre, as (y, x)."""
    width, height = size
    return list(product((0, height // 2, height - 1), (0, width // 2, width - 1)))


def _times_in_window(length: int, at: int) -> np.ndarray:
    """How often the pixel `at` stands in each pixel's window of three, edge pixels repeated."""
    return (np.clip(np.arange(length)[:, None] + (-1, 0, 1), 0, length - 1) == at).sum(axis=1)


async def _check_dots(bench: Bench) -> None:
    """A dot 9 n above its field lowers a pixel by n for each time that it is in its window."""
    width, height = size = size_of(bench)
    steps = np.array([3, -5, 7])
    dots = [*_places(size), *((2, 3 + 3 * lane) for lane in range(4))]
    picture, expected = flat(size, 100), flat(size, 100).astype(int)
    for y, x in dots:
        picture[y, x] = 100 + 9 * steps
        times = np.outer(_times_in_window(height, y), _times_in_window(width, x))
        expected -= times[..., None] * steps
        expected[y, x] += 18 * steps
    # A frame of noise first, so that the line buffers hold something wrong to show.
    _, frame = await shown(bench, [noise(size, np.random.default_rng(0)), picture])
    assert np.array_equal(frame.pixels, expected)


@design_test(modules=MODULES, needs=["sharpen", EVERY_GREY])
async def test_dots_at_each_corner_edge_and_lane(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=UNDIMMED, oled={"sharpen": 16})
    await _check_dots(bench)


@design_test(
    designs={f"{links}-links": _lanes(links) for links in (1, 4)},
    simulators=["icarus", "verilator"],
)
async def test_dots_with_other_numbers_of_lanes(bench: Bench, rng: Rng) -> None:
    await _check_dots(bench)


def _dots_that_need(halvings: int, size: Size) -> tuple[Pixels, int]:
    """Dots 64 above the mean around them, and just far enough from white; and their level."""
    grey = 255 - (64 >> halvings)
    picture = flat(size, 0)
    for y, x in _places(size):
        itself = _times_in_window(size[1], y)[y] * _times_in_window(size[0], x)[x]
        picture[max(0, y - 1) : y + 2, max(0, x - 1) : x + 2] = grey - round(576 / (9 - itself))
        picture[y, x] = grey
    return picture, grey


@design_test(modules=[*MODULES, "tcon_sharpen", "tcon_pixel_path"], needs=["sharpen", EVERY_GREY])
async def test_each_retry_halves_the_strength_and_the_last_falls_back(
    bench: Bench, rng: Rng
) -> None:
    size = size_of(bench)
    pictures, greys = zip(*(_dots_that_need(halvings, size) for halvings in range(5)), strict=True)
    for retries in range(4):
        await bench.apply(backlight=UNDIMMED, oled={"sharpen": 16, "retries": retries})
        frames = await shown(bench, [*pictures, *(255 - picture for picture in pictures)])
        for halvings, grey in enumerate(greys):
            expected = 255 if halvings <= retries else grey
            for place in _places(size):
                assert (frames[halvings].pixels[place] == expected).all()
                assert (frames[5 + halvings].pixels[place] == 255 - expected).all()


@design_test(modules=[*MODULES, "tcon_sharpen"], needs=["sharpen", "oled_range"])
async def test_no_strength_leaves_the_range(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    for strength in range(1, 17):
        oled = {"sharpen": strength, "retries": strength % 4, "max_shift": int(rng.integers(64))}
        await bench.apply(backlight=UNDIMMED, oled=oled)
        await bench.send(noise(size, rng, 0, int(rng.integers(100, 256))))
        read = await bench.read("statistics")
        (frame,) = await shown(bench, [noise(size, rng)])
        assert read["oled_low"] <= frame.pixels.min() and frame.pixels.max() <= read["oled_high"]
