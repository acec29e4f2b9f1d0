"""The colour correction of KR20030092562A, read in all ten bits from the pins."""

from itertools import product

import numpy as np

from models.color import color_codes
from models.pixels import GREYS, Integers
from tb.bench import Bench
from tb.catalog import design_test, small
from tb.expected import worked_examples as examples
from tb.needs import (
    A_COLOR_METHOD,
    EVERY_GREY,
)
from tb.pictures import tiled
from tb.sequences.algorithms import UNDIMMED, Rng, shown, size_of
from tb.sequences.any_build import (
    also_on_icarus,
)
from tb.sequences.random_settings import random_color_curve
from tcon_spec.design import Design

FORMULA = ["tcon_color_formula", "tcon_color", "tcon_pixel_path"]
INTERPOLATE = ["tcon_color_interpolate", "tcon_color", "tcon_pixel_path"]
_formula_test = also_on_icarus(
    "color-correction", modules=FORMULA, needs=["color_formula", EVERY_GREY]
)
_interpolation_test = also_on_icarus(
    "color-correction",
    {"color": {"method": "interpolate"}},
    modules=INTERPOLATE,
    needs=["color_interpolate", EVERY_GREY],
)
_TWO_OFFSETS = "color_formula", EVERY_GREY


async def _codes_on_the_pins(bench: Bench) -> Integers:
    """[grey, channel]. Each input fills a 2x2 block, whose four outputs sum to its code.

    The channels get their inputs in different orders, so that none can pass for another.
    """
    width, height = size_of(bench)
    inputs = (GREYS[:, None] * (1, 5, 255) + (0, 1, 255)) % 256
    blocks = tiled((width // 2, height // 2), inputs)
    (frame,) = await shown(bench, [blocks.repeat(2, axis=0).repeat(2, axis=1)])
    sums = frame.pixels.reshape(height // 2, 2, width // 2, 2, 3).sum(axis=(1, 3)).reshape(-1, 3)
    codes = np.zeros((256, 3), np.int64)
    np.put_along_axis(codes, inputs, sums[:256], axis=0)
    assert np.array_equal(codes, color_codes(bench.design.settings.color))
    return codes


async def _codes_with(bench: Bench, **color: object) -> Integers:
    await bench.apply(backlight=UNDIMMED, color=color)
    return await _codes_on_the_pins(bench)


def _check_the_default_curve(codes: Integers) -> None:
    for grey, red, blue in examples.COLOR_CURVE:
        assert abs(codes[grey] - (red, 4 * grey, blue)).max() <= 0.5, grey


@also_on_icarus(
    "color-correction",
    modules=[*FORMULA, *INTERPOLATE],
    needs=[A_COLOR_METHOD, EVERY_GREY],
    slow=False,
)
async def test_each_method_gives_the_worked_curve(bench: Bench, rng: Rng) -> None:
    for method in ("table", "formula", "interpolate"):
        if f"color_{method}" in bench.build.blocks:
            _check_the_default_curve(await _codes_with(bench, method=method))
    assert (await _codes_with(bench, method="off") == 4 * GREYS[:, None]).all()


def _alone(method: str, links: int) -> Design:
    return small("bypass", (64, 16), video={"links": links}, color={"method": method})


@design_test(
    designs={
        f"{method}-{links}": _alone(method, links)
        for method, links in product(("table", "formula", "interpolate"), (1, 4))
    },
    simulators=["icarus", "verilator"],
    suite="nightly",
)
async def test_a_method_built_alone_gives_the_worked_curve(bench: Bench, rng: Rng) -> None:
    _check_the_default_curve(await _codes_on_the_pins(bench))


@also_on_icarus(
    "color-correction",
    {"color": {"method": "table"}},
    modules=["tcon_color", "tcon_table_loader"],
    needs=["color_table", EVERY_GREY],
)
async def test_the_table_holds_any_curve(bench: Bench, rng: Rng) -> None:
    for _ in range(2):  # once for each bank
        curve = random_color_curve(rng)
        codes = await _codes_with(bench, method="table", curve=curve)
        assert np.array_equal(codes, np.minimum(curve, 1020))


@_formula_test
async def test_the_formula_at_every_pair_of_orders(bench: Bench, rng: Rng) -> None:
    for below, above in product(range(4), repeat=2):
        boundary = tuple(rng.integers(1, 255, 3).tolist())
        offset = tuple((rng.integers(1, 64, 3) * rng.choice([-1, 1], 3)).tolist())
        codes = await _codes_with(
            bench,
            method="formula",
            boundary=boundary,
            offset=offset,
            order_below=tuple((below + channel) % 4 + 1 for channel in range(3)),
            order_above=tuple((above + channel) % 4 + 1 for channel in range(3)),
        )
        assert not codes[0].any() and (codes[255] == 1020).all()
        peaks = np.clip(4 * np.array(boundary) + offset, 0, 1020)
        assert np.array_equal(codes[boundary, (0, 1, 2)], peaks)


@also_on_icarus("color-correction", modules=FORMULA, seeded=True, needs=_TWO_OFFSETS)
async def test_the_formula_has_an_offset_for_each_side(bench: Bench, rng: Rng) -> None:
    """Every pair of signs, on each channel. At BB the whole upper offset shows."""
    signs = np.array(list(product((-1, 0, 1), repeat=2)))
    for turn in range(len(signs)):
        boundary = rng.integers(64, 192, 3)
        sizes = rng.integers(8, 64, (3, 2)) if turn else 63
        below, above = (np.roll(signs, turn, axis=0)[:3] * sizes).T
        shape = {"boundary": boundary, "offset": below, "offset_above": above}
        shape |= {"order_below": rng.integers(1, 5, 3), "order_above": rng.integers(1, 5, 3)}
        keys = {name: tuple(values.tolist()) for name, values in shape.items()}
        codes = await _codes_with(bench, method="formula", **keys)
        assert np.array_equal(codes[boundary, (0, 1, 2)], 4 * boundary + above)
        just_below = below * (1 - (1 / boundary) ** shape["order_below"])
        assert abs(codes[boundary - 1, (0, 1, 2)] - 4 * (boundary - 1) - just_below).max() < 1
        assert not codes[0].any() and (codes[255] == 1020).all()


@also_on_icarus("color-correction", modules=[*FORMULA, "tcon_registers"], needs=_TWO_OFFSETS)
async def test_the_formula_has_one_offset_if_the_upper_bits_are_zero(
    bench: Bench, rng: Rng
) -> None:
    """As in an EEPROM image that has no `offset_above`, whatever was in force before."""
    await _codes_with(bench, method="formula", offset_above=(-40, 33, 63))
    offset = (21, -63, 0)
    await bench.idle(bench.stage(commit=False, color={"offset": offset, "offset_above": None}))
    color = bench.design.settings.color
    for channel, name in enumerate(("red", "green", "blue")):
        orders = color.order_below[channel] - 1 << 16 | color.order_above[channel] - 1 << 20
        await bench.access(name, color.boundary[channel] | (offset[channel] & 0x7F) << 8 | orders)
    bench.commit()
    await shown(bench, [tiled(size_of(bench), GREYS[:, None].repeat(3, axis=1))])
    peaks = (await _codes_on_the_pins(bench))[color.boundary, (0, 1, 2)]
    assert np.array_equal(peaks, np.clip(4 * np.array(color.boundary) + offset, 0, 1020))


@_formula_test
async def test_the_formula_clamps_at_both_ends(bench: Bench, rng: Rng) -> None:
    for near in (1, 2, 3):
        for boundary, offset, end in ((near, -63, 0), (255 - near, 63, 1020)):
            shape = {"boundary": (boundary,) * 3, "offset": (offset,) * 3}
            assert ((await _codes_with(bench, method="formula", **shape))[boundary] == end).all()


@_interpolation_test
async def test_interpolation_passes_through_any_knots(bench: Bench, rng: Rng) -> None:
    for intervals in (32, 16, 8):
        curve = random_color_curve(rng)
        codes = await _codes_with(bench, method="interpolate", curve=curve, intervals=intervals)
        knots = [*range(0, 256, 256 // intervals), 255]
        assert np.array_equal(codes[knots], np.minimum(curve, 1020)[knots])


@_interpolation_test
async def test_interpolation_keeps_an_identity_curve(bench: Bench, rng: Rng) -> None:
    identity = tuple((4 * grey,) * 3 for grey in range(256))
    for intervals in (32, 16, 8):
        codes = await _codes_with(bench, method="interpolate", curve=identity, intervals=intervals)
        assert np.array_equal(codes, identity)


def _formula_with_remainder(wanted: int) -> tuple[int, int]:
    """A boundary and an offset for which some grey level's product leaves this many 8192ths."""
    for boundary, offset in product(range(100, 200), range(1, 64)):
        falloff = np.arange(boundary) * round(2**17 / boundary) >> 4
        if (offset * falloff % 8192 == wanted).any():
            return boundary, offset
    raise AssertionError(f"no shape leaves {wanted}")


@_formula_test
async def test_the_formula_rounds_on_the_half(bench: Bench, rng: Rng) -> None:
    boundary, offset = zip(*map(_formula_with_remainder, (4095, 4096, 4097)), strict=True)
    shape = {"boundary": boundary, "offset": offset, "order_below": (1, 1, 1)}
    await _codes_with(bench, method="formula", **shape)


@_interpolation_test
async def test_interpolation_rounds_on_the_half(bench: Bench, rng: Rng) -> None:
    """Only the last interval has odd fractions, which can fall one 4096th short of a half."""
    for intervals in (32, 16, 8):
        span = 256 // intervals
        bits = span.bit_length() - 1
        fractions = [int((f"{grey:0{bits}b}" * 4)[:12], 2) for grey in range(span)]
        rises = np.arange(-1020, 1021)
        remainders = np.outer(rises, fractions) % 4096
        rise = int(rises[(remainders == 2047).any(axis=1)][0])
        start = max(0, -rise)
        curve = ((start,) * 3,) * 255 + ((start + rise,) * 3,)
        await _codes_with(bench, method="interpolate", curve=curve, intervals=intervals)
