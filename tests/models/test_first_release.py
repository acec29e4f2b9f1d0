"""With the clip limit and the dwell off, every output is that of release c88d999.

The digests were recorded by running `digest` on that release.
"""

import hashlib
from pathlib import Path

import numpy as np
import pytest

from models.pipeline import run
from tcon_spec.design import design_for
from tcon_spec.loading import load_settings, read_stored_settings

FORMAT_1 = Path(__file__).parents[1] / "tcon_spec/loading/settings-format-1.json"
OFF = ["backlight.clip_limit=255", "backlight.dwell_frames=0"]
FIRST_FLOOR = "backlight.floor=26"
RECORDED = {
    ("quality-dimming", ""): "1565d29203b3beac",
    ("quality-dimming", "frame_buffer.enabled=true"): "b2cd20a8d30819d8",
    (
        "quality-dimming",
        "backlight.psnr=28 backlight.floor=1 backlight.brightness=99",
    ): "3ac53df996d4bf65",
    ("full", "backlight.compensation=gamma"): "937392cc0f0488cc",
    ("gamma-dimming", ""): "ebb2589382877f08",
    ("data-dimming", ""): "e7a2b7a8e1c9cdf1",
    ("region-dimming", ""): "dc82c77db00d59ec",
}
RECORDED_FROM_FORMAT_1 = "e8a55b584aa4fda0"


def clip():
    """Cuts between dim and bright noise, some with a few white pixels. No generator is used."""
    index = np.arange(16 * 32 * 3, dtype=np.int64).reshape(16, 32, 3)
    for scene, peak in enumerate((60, 255, 120, 40, 200, 40, 90)):
        for frame in range(3 + scene % 2 * 7):
            picture = ((index + 7 * frame) ** 2 * 40503 % 65521 % (peak + 1)).astype(np.uint8)
            picture[3, : (scene + frame // 2) % 3] = 255
            yield picture


def digest(settings):
    total = hashlib.sha256()
    for output in run(design_for(settings, (32, 16)), clip()):
        figures = output.duty, output.pin_duty, *(output.references or ()), output.low, output.high
        total.update(output.pixels.tobytes() + np.array(figures, "<i4").tobytes())
    return total.hexdigest()[:16]


@pytest.mark.parametrize(("profile", "overrides"), RECORDED)
def test_both_rules_off_give_the_first_releases_outputs(profile, overrides):
    settings = load_settings(profile, overrides=[FIRST_FLOOR, *overrides.split(), *OFF])
    assert digest(settings) == RECORDED[profile, overrides]


@pytest.mark.parametrize("only", OFF)
def test_the_clip_shows_each_rule(only):
    assert digest(load_settings(overrides=[FIRST_FLOOR, only])) != RECORDED["quality-dimming", ""]


@pytest.mark.parametrize("profile", ["gamma-dimming", "data-dimming", "region-dimming"])
def test_the_patents_profiles_are_as_they_were(profile):
    assert digest(load_settings(profile)) == RECORDED[profile, ""]


def test_settings_of_format_1_give_the_first_releases_outputs():
    settings = read_stored_settings(FORMAT_1)
    small = settings.changed(video={"timing": None}, drive={"soe_width": None})
    assert digest(small) == RECORDED_FROM_FORMAT_1
