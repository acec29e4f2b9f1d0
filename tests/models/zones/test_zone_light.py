"""The light model and the hardware's whole numbers, against the formulas of the manual."""

import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.zones.dimming import at_brightness
from models.zones.field import Blend, field
from models.zones.light import backlight, displayed
from models.zones.optimum import optimum
from models.zones.tiles import tiles_of
from tb.pictures import flat, noise
from tcon_flow.benchmark.zone_savings import savings_of, table_row
from tcon_flow.inputs.pictures import read_picture
from tcon_flow.inputs.samples import sample_path
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES
from tcon_spec.settings import Zones
from tcon_spec.zones import solver
from tcon_spec.zones.tiling import sides_of

USUAL = PROFILES["zone-dimming"]
ZONES = st.builds(Zones, st.just(True), st.integers(1, 64), st.integers(1, 48), st.floats(0.4, 1.5))
SIZES = st.tuples(st.integers(1, 200), st.integers(1, 120))


def share(pixel, pixels, led, leds, spread):
    def h(k):
        return math.exp(-(((pixel + 0.5) * leds / pixels - k - 0.5) ** 2) / (2 * spread**2))

    return h(led) / sum(map(h, range(leds)))


@given(ZONES, SIZES, st.randoms())
def test_one_led_lights_a_pixel_by_the_product_of_its_shares(zones, size, random):
    row, column, x, y = map(random.randrange, (zones.rows, zones.columns, *size))
    levels = np.zeros((zones.rows, zones.columns))
    levels[row, column] = 65535
    wanted = share(x, size[0], column, zones.columns, zones.spread)
    wanted *= share(y, size[1], row, zones.rows, zones.spread)
    assert backlight(zones, levels, size)[y, x] == pytest.approx(wanted)


@given(ZONES, SIZES, st.integers(0, 2**32))
def test_the_hardwares_light_is_the_true_light_to_three_parts_in_a_thousand(zones, size, seed):
    raster = design_for(PROFILES["bypass"], size).raster
    blends = (Blend(side.axis, side.pixel_places(side.pixels)) for side in sides_of(zones, raster))
    levels = np.random.default_rng(seed).choice([288, 65535], (zones.rows, zones.columns))
    assert np.abs(field(levels, *blends) / 65535 - backlight(zones, levels, size)).max() < 0.003


@given(st.integers(0, 2**32), st.integers(1, 510))
def test_a_tiles_bound_is_never_under_its_error(seed, knee):
    rng = np.random.default_rng(seed)
    picture = noise((12, 9), rng, *sorted(rng.integers(256, size=2)))
    zones = Zones(True, 1, 1, tiles=2)
    tiles = tiles_of(picture, *sides_of(zones, design_for(PROFILES["bypass"], (12, 9)).raster))
    part = picture[:5, :6].astype(float)
    depth = 2 * int(part.max()) - knee
    assert tiles.peaks[0, 0] == part.max()
    if depth > 0:
        bound = (
            2 ** ((tiles.weighted_counts[0, 0] + depth + solver.ERROR_CURVE[min(depth, 47)]) / 16)
            / 8
        )
        assert np.square(np.maximum(0, part - knee / 2)).sum() <= bound


def test_the_lowest_drive_is_the_first_that_reaches_the_floor():
    for floor in range(1, 256):
        drive = solver.LOWEST_DRIVES[floor]
        assert ((drive + 1) ** 2 - 1) / 65535 >= floor / 255 > (drive**2 - 1) / 65535


@given(st.integers(0, 65535), st.integers(0, 255))
def test_brightness_scales_a_level_to_within_one(level, brightness):
    scaled = at_brightness(np.array(level), brightness)
    assert abs(scaled - level * brightness / 255) <= (brightness not in (0, 255))


def test_black_leaks_the_backlight_over_the_contrast():
    chosen = design_for(USUAL.changed(panel={"contrast": 500.0}), (96, 64)).settings
    black, levels = flat((96, 64), 0), np.full((16, 24), 65535)
    assert displayed(chosen, black, black, levels)[-2:] == pytest.approx((1 / 500, 0))
    levels[:, 12:] = 0
    assert displayed(chosen, black, black, levels)[-2:] == pytest.approx((0.5 / 500, 1 / 500))


def test_the_optimum_of_a_flat_picture_clips_it_by_the_whole_budget():
    levels = optimum(USUAL.changed(zones={"columns": 4, "rows": 3}), flat((48, 36), 200))
    assert levels.mean() == pytest.approx(((200 - 2.55) / 255) ** 2.2, abs=1e-3)


@pytest.mark.slow
def test_the_manuals_savings_on_the_photographs_that_come_with_scikit_image():
    names = "astronaut", "chelsea", "coffee", "hubble", "rocket"
    each = [savings_of(read_picture(sample_path(name))) for name in names]
    assert sum(one.zones_unlimited for one in each) >= 0.85 * sum(one.optimum for one in each)
    print(row := table_row("The five of scikit-image", each))
    assert row in (Path(__file__).parents[3] / "docs/zone-dimming.md").read_text()
