"""The panel's curves, and the tables made from them, in light and volts."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tcon_spec import curves
from tcon_spec.programming import field_values, table_entries
from tcon_spec.settings import Panel, Settings
from tcon_spec.timing import NAMED_TIMINGS

GAMMAS = st.floats(1, 3)
NORMALLY_BLACK = (1.5, 0), (2.5, 0.25), (3, 0.75), (5, 1)
NORMALLY_WHITE = (1, 1), (2, 0.5), (6, 0)


def default_cell(volts):
    """A raised cosine, from black at 1 V to white at 6.5 V."""
    return (1 - math.cos(math.pi * min(1, max(0, (volts - 1) / 5.5)))) / 2


@given(GAMMAS)
def test_light_is_a_line_of_slope_gamma_on_log_paper(gamma):
    light = curves.light(Panel(gamma=gamma))
    assert len(light) == 256 and (light[0], light[255]) == (0, 1)
    slopes = [math.log(light[grey]) / math.log(grey / 255) for grey in range(1, 255)]
    assert slopes == pytest.approx([gamma] * 254, rel=1e-9)


def test_mid_grey_gives_22_percent_on_the_default_panel():
    assert curves.light(Panel())[[128, 186]] == pytest.approx([0.2195, 0.4995], abs=5e-5)


@given(st.integers(0, 99), GAMMAS)
def test_a_measured_curve_is_used_as_it_is(seed, gamma):
    measured = (0, *sorted(np.random.default_rng(seed).random(254)), 1)
    assert tuple(curves.light(Panel(gamma=gamma, curve=measured))) == measured


@given(st.floats(0, 10))
def test_the_default_cell_opens_from_1_to_6_5_volts(volts):
    assert curves.transmittance(Panel(), volts) == pytest.approx(default_cell(volts), abs=1e-12)


@given(st.floats(0, 1))
def test_the_default_cell_gives_the_light_that_its_voltage_was_chosen_for(wanted):
    volts = float(curves.cell_volts(Panel(), wanted))
    assert 1 <= volts <= 6.5 and default_cell(volts) == pytest.approx(wanted, abs=1e-9)


@pytest.mark.parametrize(
    ("measured", "between"),
    [(NORMALLY_BLACK, ((2, 0.125), (4, 0.875))), (NORMALLY_WHITE, ((1.5, 0.75), (5, 0.125)))],
)
def test_a_measured_cell_joins_its_points_by_straight_lines_both_ways(measured, between):
    panel, (volts, light) = Panel(vt_curve=measured), zip(*measured, *between, strict=True)
    assert curves.transmittance(panel, volts) == pytest.approx(light)
    assert curves.cell_volts(panel, light) == pytest.approx(volts)
    assert list(curves.transmittance(panel, [0, 9])) == [measured[0][1], measured[-1][1]]


@given(GAMMAS)
def test_the_light_table_is_the_duty_that_gives_each_greys_light(gamma):
    table = table_entries("light", Settings().changed(panel={"gamma": gamma}))
    duties = [0, *(255 * math.exp(gamma * math.log(grey / 255)) for grey in range(1, 256))]
    spare = np.array(table) - 65536 * np.array(duties)
    assert spare.min() > -1e-5 and spare.max() < 1


@given(GAMMAS, st.integers(1, 255), st.floats(14.5, 18), st.floats(6.5, 7.9))
def test_each_reference_makes_up_for_the_dimmed_backlight(made, gamma, duty, supply, common):
    """To the nearest step of the buffer, as far as a cell that is wide open can."""
    volts = {"supply": supply, "common": common}
    design = made(NAMED_TIMINGS["1024x768@60"], panel={"gamma": gamma}, gamma=volts)
    codes, step = table_entries("references", design.settings)[8 * duty :][:8], supply / 1024
    for grey, code in zip((255, 254, 224, 192, 128, 64, 32, 0), codes, strict=True):
        wanted, across = min(duty / 255, (grey / 255) ** gamma), code * step - common
        darker, brighter = (default_cell(across + half * step / 2) for half in (-1, 1))
        assert darker - 1e-9 <= wanted * 255 / duty <= brighter + 1e-9
        assert 1 - step <= across <= 6.5 + step
    mirror = field_values(design)["gamma"]["mirror"]
    assert abs(mirror * step - 2 * common) <= step / 2 + 1e-9
