"""`color.offset_above`, and what was written before it existed."""

from pathlib import Path

import pytest

from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings
from tcon_spec.profiles import PROFILES
from tcon_spec.programming import register_words, table_entries, writes_for

FORMAT_1 = Path(__file__).parents[1] / "loading" / "settings-format-1.json"


def design(profile="full", **color):
    settings = PROFILES[profile]
    return design_for(settings.changed(color={"method": "formula", **color}), (64, 16))


def formula_words(build, wanted):
    return [register_words(build, wanted)[name] for name in ("red", "green", "blue")]


@pytest.mark.parametrize("above", [None, (6, 0, -6)])
def test_one_offset_gives_the_first_releases_words_on_any_build(above):
    build = design(offset_above=(1, 2, 3))
    assert formula_words(build, design(offset_above=above)) == [0x3006A0, 0x3000A0, 0x307AA0]


def test_a_second_offset_takes_the_top_byte_and_no_other_write():
    build, wanted = design("color-correction"), design("color-correction", offset_above=(0, 0, -1))
    assert formula_words(build, wanted) == [0x803006A0, 0x3000A0, 0xFF307AA0]
    assert len(writes_for(build, wanted)) == len(writes_for(build, build))


def test_the_table_follows_each_sides_offset():
    curve = table_entries("color_curve", design(offset_above=(-20, 0, 0)).settings)
    reds = [curve[grey] >> 20 for grey in (0, 80, 159, 160, 255)]
    assert reds == [0, 4 * 80 + 3, 4 * 159 + 6, 4 * 160 - 20, 1020]


def test_first_release_settings_have_one_offset_over_any_base():
    base = design(offset_above=(1, 2, 3)).settings
    assert load_settings(config=FORMAT_1, base=base).color.offset_above is None
    assert load_settings(overrides=["color.offset=0,0,0"], base=base).color.offset_above == (
        1,
        2,
        3,
    )


def test_it_takes_three_values():
    with pytest.raises(InputError, match=r"color\.offset_above: give 3 values, not 1"):
        load_settings(overrides=["color.offset_above=5"])
