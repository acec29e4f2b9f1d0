"""The figures and advice that concern the parts around the controller."""

import argparse
import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tcon_flow.options.common import settings_from
from tcon_spec.design import Design, design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings
from tcon_spec.profiles import PROFILES
from tcon_spec.programming import register_words
from tcon_spec.timing import NAMED_TIMINGS, Timing

ROOT = Path(__file__).parents[2]


@given(st.integers(1_000_000, 600_000_000), st.sampled_from([100, 400, 1000]))
@example(20_000_000, 1000)
@example(40_000_000, 1000)
def test_a_quarter_of_the_high_time_covers_every_sample_of_a_spike(hz, khz):
    timing = replace(NAMED_TIMINGS["1024x768@60"], pixel_hz=hz)
    settings = PROFILES["bypass"].changed(
        video={"timing": timing, "links": 1}, gamma={"i2c_khz": khz}
    )
    _, high = Design(settings).i2c_phases
    assert high // 4 >= 50 * hz // 10**9 + 1


def test_the_manual_has_the_least_axi_clock_of_each_timing():
    page = (ROOT / "docs/frame-buffer.md").read_text()
    rows = re.findall(r"^\| ([^|]+) \| ([124]) \|.* (\d+) \|$", page, re.MULTILINE)
    assert len(rows) >= 6
    for name, links, megahertz in rows:
        video = {"timing": NAMED_TIMINGS[name], "links": int(links)}
        assert design_for(PROFILES["bypass"].changed(video=video)).least_aclk_mhz == int(megahertz)


@pytest.mark.parametrize(
    ("profile", "changes", "is_noted"),
    [
        ("gamma-dimming", ["gamma.i2c_khz=1000"], True),
        ("gamma-dimming", ["gamma.i2c_khz=400"], False),
        ("gamma-dimming", ["gamma.i2c_khz=1000", "gamma.bus=spi"], False),
        ("bypass", ["gamma.i2c_khz=1000", "boot.source=eeprom"], False),
    ],
)
def test_a_gamma_bus_at_1000_khz_gets_a_note(capsys, profile, changes, is_noted):
    settings_from(argparse.Namespace(profile=profile, config=[], set=changes))
    assert ("BUF16821 takes 400 kHz" in capsys.readouterr().err) == is_noted


@pytest.mark.parametrize(
    ("gamma", "advice"),
    [
        ({"i2c_khz": 100}, "set gamma.i2c_khz=400"),
        ({"i2c_khz": 400}, "set gamma.bus=spi"),
        ({"bus": "spi", "spi_khz": 500}, "raise gamma.spi_khz"),
    ],
)
def test_a_frame_too_short_for_the_writes_never_advises_1000_khz(gamma, advice):
    timing = Timing(4_800_000, 32, 4, 4, 8, 4, 1, 1, 78)
    with pytest.raises(InputError, match=f"the gamma writes need .*, or {advice}$"):
        design_for(PROFILES["gamma-dimming"].changed(video={"timing": timing}, gamma=gamma))


def test_only_settings_of_format_1_leave_the_spi_reference_off():
    stored = ROOT / "tests/tcon_spec/loading/settings-format-1.json"
    for config, bit in ((None, 1), (stored, 0)):
        design = design_for(load_settings("full", config, ["build.all_blocks=true"]))
        assert register_words(design, design)["gamma"] >> 19 & 1 == bit
