"""`tcon model`, against figures worked out by hand."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tcon_flow.results.rows import HARM_COLUMNS
from tcon_spec.profiles import PROFILES


@pytest.fixture
def model(tcon):
    def run(*words):
        ran = tcon("model", *words, "--out", "out")
        assert ran.status == 0, ran.err
        ran.result = json.loads(Path("out/result.json").read_text())
        ran.rows = list(csv.DictReader(Path("out/frames.csv").read_text().splitlines()))
        ran.frames = [np.asarray(Image.open(path)) for path in sorted(Path("out/frames").iterdir())]
        return ran

    return run


def flat(grey):
    Image.new("L", (32, 16), grey).save(f"{grey}.png")
    return f"{grey}.png"


def column(ran, name):
    return [float(row[name]) for row in ran.rows]


def test_a_lone_picture_repeats_until_it_settles(model):
    ran = model(flat(128), "--profile", "data-dimming")
    assert list(ran.rows[0]) == ["frame", "duty", "psnr", "flash", "misses", *HARM_COLUMNS]
    assert (column(ran, "frame"), column(ran, "duty")) == ([0, 1, 2], [255, 56, 56])
    assert [frame[0, 0, 0] for frame in ran.frames] == [128, 255, 255]
    shown = 255 * (56 / 255) ** (1 / 2.2)
    expected = 20 * math.log10(255 / (shown - 128))
    assert column(ran, "psnr") == pytest.approx([math.inf, expected, expected], abs=0.01)
    figures = {
        "saving": 1 - 367 / 765,
        "settled_saving": 1 - 56 / 255,
        "dynamic_contrast": 255 / 56,
    }
    assert {key: ran.result[key] for key in figures} == pytest.approx(figures)
    facts = {"passed": True, "simulator": "model", "frames": 3, "lag": 1, "comparisons": 0}
    assert facts.items() <= ran.result.items()
    assert "78.0% once settled" in ran.out


def test_gamma_columns_move_with_the_duty(model):
    ran = model(flat(217), "--profile", "gamma-dimming")
    assert column(ran, "duty") == [255, 255, 179, 179]
    codes = [" ".join(row[f"gamma{n}"] for n in range(16)) for row in ran.rows]
    assert codes[1] == "956 934 831 777 697 633 605 580 444 419 391 327 247 193 90 68"
    assert codes[2] == "956 956 956 834 722 643 609 580 444 415 381 302 190 68 68 68"


def test_oled_columns_give_the_range(model):
    ran = model(flat(128), "--profile", "oled-care", "--set", "frame_buffer.enabled=true")
    assert (column(ran, "oled_low"), column(ran, "oled_high")) == ([15, 15], [240, 240])
    assert ran.result["oled_wear"]["sticking_saved"] == pytest.approx(0.203, abs=0.001)


def test_frames_that_fall_short_after_a_cut_are_counted(model):
    ran = model("pattern:scene-cut", "--size", "32x16")
    assert ran.result["frames_below_psnr"] == 1
    assert np.argmin(column(ran, "psnr")) == 12
    ran = model("pattern:scene-cut", "--size", "32x16", "--set", "frame_buffer.enabled=true")
    assert (ran.result["frames"], ran.result["lag"], ran.result["frames_below_psnr"]) == (36, 0, 0)


@pytest.mark.parametrize("brightness", [0, 128])
def test_brightness_lowers_the_duty_and_is_no_error(model, brightness):
    bright, dim = model(flat(200)), model(flat(200), "--set", f"backlight.brightness={brightness}")
    assert column(dim, "duty")[0] == brightness and column(dim, "psnr")[0] > 60
    assert column(dim, "greys_lost") == pytest.approx(column(bright, "greys_lost"), abs=1)
    assert dim.result["saving"] == pytest.approx(
        1 - (1 - bright.result["saving"]) * brightness / 255, abs=0.002
    )


@pytest.mark.parametrize("profile", PROFILES)
def test_a_result_serves_as_the_settings_of_the_same_run(model, profile):
    first = model("pattern:ramps", "--size", "33x9", "--profile", profile, "--set", "video.links=2")
    second = model("pattern:ramps", "--config", "out/result.json")
    assert (second.result, second.rows) == (first.result, first.rows)
    moving = dict.fromkeys(("frame", "psnr", "greys_lost", "ciede2000", "flicker"))
    assert first.rows[-1] | moving == first.rows[-2] | moving
    assert "padded with black to 34" in first.err
