import json
from contextlib import suppress
from dataclasses import fields
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import (
    load_settings,
    read_stored_settings,
    settings_from_dict,
    settings_to_dict,
)
from tcon_spec.migrations import AS_IN_FORMAT_1
from tcon_spec.profiles import PROFILES
from tcon_spec.settings import Settings
from tcon_spec.timing import NAMED_TIMINGS

KEYS = [f"{part.name}.{key.name}" for part in fields(Settings) for key in fields(part.default)]
MEASURED = PROFILES["full"].changed(
    video={"timing": NAMED_TIMINGS["1024x768@60"], "links": 2, "link_order": (1, 0)},
    panel={"vt_curve": ((1.0, 1.0), (3.5, 0.25), (6.0, 0.0))},
    drive={"soe_width": 9},
)


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("backlight.policy=regions", "regions"),
        ("backlight.policy = 'Regions'", "regions"),
        ("backlight.psnr=35", 35.0),
        ("backlight.high_threshold=0.2%", 0.002),
        ("backlight.levels=[1, 2, 3]", (1, 2, 3)),
        ("backlight.levels=1,2,3", (1, 2, 3)),
        ("gamma.address=0x75", 0x75),
        ("frame_buffer.enabled=on", True),
        ("color.frc=off", "off"),
        ("color.offset=-1,0,1", (-1, 0, 1)),
        ("drive.soe_width=auto", None),
    ],
)
def test_set_gives_each_value_its_type(override, expected):
    section, key = override.partition("=")[0].strip().split(".")
    value = getattr(getattr(load_settings(overrides=[override]), section), key)
    assert (value, type(value)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[backlight]\nflor = 3", "did you mean backlight.floor"),
        ("[backlihgt]\nfloor = 3", "did you mean backlight.floor"),
        ("floor = 3", "did you mean backlight.floor"),
        ("[oled]\nzzz = 3", "has max_shift, sharpen, retries"),
        ("[zzz]", "the sections are"),
        ("profile = 'bypas'", "did you mean bypass"),
        ("[backlight]\npolicy = 'qualty'", "did you mean quality"),
        ("[backlight]\nfloor = 300", "backlight.floor: 300 is outside 1 to 255"),
        ("[backlight]\nfloor = 2.5", "use a whole number"),
        ("[backlight]\nfloor = true", "use a whole number"),
        ("[backlight]\npwm_hz = '20.000'", "use a whole number"),
        ("[backlight]\npsnr = nan", "use a number"),
        ("[backlight]\nlevels = [1, 2]", "give 3 values"),
        ("[backlight]\nhigh_threshold = 0.0001", "set backlight.low_threshold too"),
        ("[backlight]\npsnr = 37,5", "line 2.*decimal point"),
        ("[backlight]\npolicy = quality", '"quotes"'),
        ("[frame_buffer]\nenabled = True", "lower case"),
        ('[panel]\ncurve = "C:\\panel.csv"', "single quotes"),
        ("[panel]\ncurve = 'none.csv'", "none.csv: cannot read it"),
        ("[oled]\nsharpen = 1\nsharpen = 2", "given once"),
        ('{"version": 4}', "upgrade"),
        ('{"video": ', "not valid JSON"),
        pytest.param("a = " + "[" * 5000, "nested too deeply", id="deep"),
    ],
)
def test_a_bad_file_is_refused_by_name_with_the_cure(tmp_path, text, message):
    (tmp_path / "my.toml").write_text(text)
    with pytest.raises(InputError, match=f"my.toml: .*{message}"):
        load_settings(config=tmp_path / "my.toml")


def test_the_command_lines_profile_beats_the_files(tmp_path):
    (tmp_path / "my.toml").write_text("profile = 'oled-care'")
    assert load_settings() == PROFILES["quality-dimming"]
    assert load_settings(config=tmp_path / "my.toml") == PROFILES["oled-care"]
    assert load_settings("bypass", tmp_path / "my.toml") == PROFILES["bypass"]


def test_settings_are_checked_only_once_all_are_laid():
    loaded = load_settings(overrides=["video.link_order=1,0", "video.links=3", "video.links=2"])
    assert loaded.video.link_order == (1, 0)


def test_an_empty_file_is_pointed_out(tmp_path):
    (tmp_path / "my.toml").touch()
    load_settings(config=tmp_path / "my.toml", notes=(notes := []))
    assert "no settings" in notes[0]


@pytest.mark.parametrize("original", [*PROFILES.values(), MEASURED])
def test_stored_settings_read_back_the_same(original):
    assert settings_from_dict(json.loads(json.dumps(settings_to_dict(original)))) == original


def test_settings_of_format_1_still_read():
    then = MEASURED.changed(**AS_IN_FORMAT_1).changed(frame_buffer={"base_address": 0})
    then = then.changed(backlight={"floor": 26, "delay_quarters": 0})
    assert read_stored_settings(Path(__file__).with_name("settings-format-1.json")) == then


VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text("01x.,=-e% auto\0", max_size=6),
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=5,
)


@settings(max_examples=200)
@given(st.sampled_from(KEYS), VALUES)
def test_any_value_gives_a_design_or_a_refusal(key, value):
    section, name = key.split(".")
    with suppress(InputError):
        loaded = settings_from_dict({section: {name: value}})
        assert settings_from_dict(settings_to_dict(loaded)) == loaded
        assert design_for(loaded, (16, 8)).lag in (0, 1, 2)
