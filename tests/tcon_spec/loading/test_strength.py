import json
import re
from pathlib import Path

import pytest

from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings, read_stored_settings, settings_to_dict

FORMAT_1 = Path(__file__).with_name("settings-format-1.json")
MANUAL = (Path(__file__).parents[3] / "docs/quality-dimming.md").read_text()
SAVER = 30, 80, 40


def rules(*overrides, **layers):
    backlight = load_settings(overrides=overrides, **layers).backlight
    return backlight.psnr, backlight.clip_limit, backlight.dwell_frames


@pytest.fixture
def stored(tmp_path):
    def store(*overrides):
        path = tmp_path / "result.json"
        path.write_text(
            json.dumps({"settings": settings_to_dict(load_settings(None, None, overrides))})
        )
        return path

    return store


def test_each_level_is_as_the_manual_says_and_2_is_the_default():
    rows = re.findall(r"^\| (\d) \| [a-z ]+ \| (\d+) \| (\d+) \| (\d+) \| (\d+) \|", MANUAL, re.M)
    assert [level for level, *_ in rows] == list("1234")
    for level, *values, floor in rows:
        assert load_settings(overrides=[f"backlight.strength={level}"]).backlight.floor == int(
            floor
        )
        assert rules(f"backlight.strength={level}") == tuple(map(int, values))
    assert load_settings(overrides=["backlight.strength=2"]) == load_settings()
    assert load_settings(overrides=["backlight.strength=0"]).backlight.policy == "off"


@pytest.mark.parametrize("version", ["", "version = 1\n", "version = 2\n"])
def test_an_explicit_setting_wins_in_either_order(tmp_path, version):
    assert rules("backlight.psnr=44", "backlight.strength=4") == (44, *SAVER[1:])
    assert rules("backlight.strength=4", "backlight.psnr=44") == (44, *SAVER[1:])
    (own := tmp_path / "my.toml").write_text(f"{version}[backlight]\nclip_limit = 5")
    assert rules("backlight.strength=4", config=own, notes=(notes := [])) == (30, 5, 40)
    assert notes == ["backlight.clip_limit is set, so backlight.strength does not make it 80"]
    own.write_text(f"{version}[backlight]\nstrength = 4")
    assert rules(config=own) == SAVER
    assert rules("backlight.dwell_frames=0", config=own) == (*SAVER[:2], 0)


def test_stored_values_give_way_only_to_a_later_strength(stored, tmp_path):
    old = stored("backlight.strength=1", "backlight.floor=50", "backlight.step_frames=3")
    for config in (old, FORMAT_1):
        assert rules("backlight.strength=4", config=config) == SAVER
    assert rules("backlight.psnr=44", "backlight.strength=4", config=old) == (44, *SAVER[1:])
    later = load_settings(None, old, ["backlight.strength=4"]).backlight
    assert (later.floor, later.step_frames) == (77, 3)
    (own := tmp_path / "my.toml").write_text("[backlight]\nstrength = 4")
    assert rules(config=[old, own]) == SAVER
    assert rules(config=[own, old]) == rules("backlight.strength=1")


@pytest.mark.parametrize("level", range(5))
def test_a_stored_strength_reopens_the_same_and_can_be_turned_back(stored, level):
    overrides = [f"backlight.strength={level}"]
    assert read_stored_settings(stored(*overrides)) == load_settings(overrides=overrides)
    assert load_settings(None, stored(*overrides), ["backlight.strength=2"]) == load_settings()


def test_it_starts_dimming_where_there_was_none_and_keeps_a_patents_policy():
    started = load_settings("oled-care", overrides=["backlight.strength=1"]).backlight
    assert (started.policy, started.compensation, started.delay_quarters) == (
        "quality",
        "channel",
        3,
    )
    kept = load_settings("data-dimming", None, ["backlight.strength=4"], notes=(notes := []))
    assert (kept.backlight.policy, kept.backlight.dwell_frames) == ("threshold", 40)
    assert (kept.backlight.floor, kept.backlight.delay_quarters) == (26, 0)
    assert notes == ["under the threshold policy, backlight.strength changes only the dwell"]


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("backlight.strength=5", "backlight.strength: 5 is outside 0 to 4"),
        ("backlight.strength=-1", "outside 0 to 4"),
        ("backlight.strength=high", "backlight.strength: use a whole number"),
        ("backlight.strenght=1", "did you mean backlight.strength"),
    ],
)
def test_a_wrong_level_is_refused(override, cause):
    with pytest.raises(InputError, match=cause):
        load_settings(overrides=[override])
