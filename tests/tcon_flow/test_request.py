"""What `--rtl` makes of a folder's settings."""

import argparse
import json

import pytest

from tcon_flow.commands import sim
from tcon_flow.options.clip import request_from
from tcon_spec.design import design_for
from tcon_spec.loading import settings_to_dict
from tcon_spec.profiles import PROFILES

BUILD = design_for(PROFILES["full"].changed(video={"links": 2}), (64, 32))


@pytest.fixture
def clip_for(tmp_path):
    (tmp_path / "rtl").mkdir()
    (tmp_path / "rtl/tcon_top.v").touch()
    (tmp_path / "rtl/settings.json").write_text(json.dumps(settings_to_dict(BUILD.settings)))

    def opened(*words):
        parser = argparse.ArgumentParser()
        sim.add_arguments(parser)
        return request_from(parser.parse_args(["pattern:bars", *words]), tmp_path).open()

    return opened


def test_a_run_takes_the_builds_own_settings_and_size(clip_for):
    assert clip_for().design == BUILD


def test_a_smaller_picture_gets_its_own_timing_and_set_still_wins(clip_for):
    design = clip_for("--size", "16x8", "--set", "oled.sharpen=3").design
    assert (design.raster.width, design.links, design.settings.oled.sharpen) == (16, 2, 3)


def test_verilog_with_no_settings_is_pointed_out(tmp_path, clip_for):
    (tmp_path / "rtl/settings.json").unlink()
    assert "has no settings.json" in clip_for().notes[0]
