"""`zones.profile`, from the files that a measurement gives."""

from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings, settings_from_dict, settings_to_dict
from tcon_spec.programming import table_entries

PLAIN = "distance,luminance\n0,400\n0.5,300\n1,100\n2,0\n"
WANTED = (0, 1), (0.5, 0.75), (1, 0.25), (2, 0)


@pytest.fixture
def loaded(tmp_path):
    def load(text, notes=None):
        path = tmp_path / "spread.csv"
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        notes = [] if notes is None else notes
        return load_settings("zone-dimming", overrides=[f"zones.profile={path}"], notes=notes)

    return load


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "2 0\n1 25\n0.5 75\n0 100\n",
        "Lv [cd/m²];Abstand\r\n400;0\r\n300;0,5\r\n100;1\r\n-0,4;2\r\n".encode("utf-16"),
        "x (pitches),Y\n-2,0\n-1,80\n-0.5,280\n0,400\n0.5,320\n1,120\n2,0\n",
    ],
    ids=["plain", "no headings", "German", "two sides"],
)
def test_each_form_gives_the_same_spread(loaded, text):
    settings = loaded(text)
    assert settings.zones.profile == WANTED
    assert settings_from_dict(settings_to_dict(settings)) == settings


def test_light_from_far_away_is_left_out_with_a_note(loaded):
    notes = []
    assert loaded(PLAIN + "7,4\n9,0\n", notes).zones.profile[-1] == (8, 0.005)
    assert any("further than 8 pitches" in note for note in notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("distance [mm],luminance\n0,9\n2,4\n", "distances are in mm"),
        ("Horizontal distance from the LED centre (mm),luminance\n0,9\n2,0\n", "are in mm"),
        ("Distance from the LED centre in mm   luminance, relative\n0 9\n2 0\n", "are in mm"),
        ("distance in millimetres,luminance\n0,9\n2,0\n", "are in millimetres"),
        ("x (in),luminance\n0,9\n2,0\n", "are in in"),
        ("distance,luminance\n0,100\n0.5,80\n1,41\n", "cut short: it ends at 41% of the peak"),
        ("-1,40\n0,100\n1,42\n", "cut short: it ends at 41% of the peak"),
        ("distance,luminance\n#DIV/0!,9\n0.1,8\n2,0\n", "row 2: '#DIV/0!'"),
        ("0,1,000.5\n0.5,790\n1,410\n2,0\n", "row 1 .* thousands separators"),
        ("0;1,000\n0,5;790\n2;0\n", "row 1: the comma in 1,000"),
        ("0,9\n10,8\n20,1\n", "still half at 4 pitches"),
        ("0,0\n1,-3\n2,-10\n", "linear units"),
        ("0,1\n2,9\n3,1\n", "not brightest near 0"),
        ("0,9\n0.3,5\n", "must reach the edge of its own zone"),
        ("0,9\n", "more distances"),
    ],
)
def test_a_file_that_cannot_be_a_spread_says_why(loaded, text, cause):
    with pytest.raises(InputError, match=cause):
        loaded(text)


@given(st.data())
def test_a_damaged_file_is_refused_or_gives_a_design(loaded, damaged, data):
    with suppress(InputError):
        design = design_for(loaded(data.draw(damaged(PLAIN))), (48, 32))
        assert len(table_entries("zone_light", design.settings)) == 1024


@pytest.mark.parametrize("first_row", ["", ",1000\n"])
def test_a_spread_that_has_lost_its_peak_is_refused(loaded, first_row):
    with pytest.raises(InputError, match=r"nearest reading is at 0\.5"):
        loaded(f"distance,luminance\n{first_row}0.5,790\n1,410\n2,28\n")


@pytest.mark.parametrize("heading", ["Distance in pitches", "x", "Distance from the centre line"])
def test_a_heading_with_no_other_unit_is_read_in_pitches(loaded, heading):
    assert loaded(PLAIN.replace("distance", heading)).zones.profile == WANTED
