"""What people look at, through `tcon model`: the figures of harm, and the warnings."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from tb.pictures import flat

DEEP = ["--set", "backlight.floor=26"]
FLOOR_ALONE = ["--set", "backlight.clip_limit=255", "--set", "backlight.dwell_frames=0", *DEEP]
SMALL = ["--size", "128x72"]


@pytest.fixture
def model(tcon):
    def run(*words):
        ran = tcon("model", *words, "--out", "out")
        assert ran.status == 0, ran.err
        ran.result = json.loads(Path("out/result.json").read_text())
        rows = list(csv.DictReader(Path("out/frames.csv").read_text().splitlines()))
        ran.columns = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
        return ran

    return run


def saved(pictures):
    for number, picture in enumerate(pictures):
        Image.fromarray(picture).save(f"{number}.png")
    return [f"{number}.png" for number in range(len(pictures))]


def as_shown(ran, frame, place):
    code = np.asarray(Image.open(f"out/frames/{frame:06}.png"))[place].max()
    return round(code * (ran.columns["duty"][frame] / 255) ** (1 / 2.2))


def advised(warning):
    advice = re.search(r"try ([^;,]*)", warning)[1].split(" with ")
    return [word for setting in advice for word in ("--set", setting)]


def test_a_prompt_at_1080p_stays_white(model):
    prompt = Image.new("RGB", (1920, 1080))
    ImageDraw.Draw(prompt).text((8, 8), "user@host:~$ ls -l", "white", ImageFont.load_default(20))
    words = [*saved([np.asarray(prompt)]), "--frames", 2]
    old = model(*words, *FLOOR_ALONE)
    assert (old.columns["duty"][1], as_shown(old, 1, ...)) == (26, 90)
    assert old.result["psnr_lowest"] > 40 and old.result["greys_lost"] == 165
    new = model(*words)
    assert (as_shown(new, 1, ...), new.result["greys_lost"]) == (223, 32)


def test_a_lamp_stays_steady_while_subtitles_come_and_go(model):
    room = flat((64, 36), 40)
    room[4:6, 4:7] = 150
    subtitled = room.copy()
    subtitled[32, 10:54] = 255
    clip = saved(([room] * 12 + [subtitled] * 3) * 2 + [room] * 12)

    def lamp(ran):
        return [as_shown(ran, frame, (4, 4)) for frame in range(1, len(clip))]

    old = model(*clip, *FLOOR_ALONE)
    assert (old.columns["duty"][1:].min(), old.columns["duty"][1:].max()) == (34, 218)
    assert [lamp(old)[frame] for frame in (11, 12, 26, 27)] == [102, 150, 102, 150]
    assert "pulse" in old.result["warnings"][-1]
    assert set(lamp(model(*clip))) == {150}
    new = model(*clip, *DEEP)
    assert lamp(new) == [118] * 12 + [150] * 29
    assert np.flatnonzero(new.columns["flicker"]).tolist() == [1, 13]
    assert not any("pulse" in warning for warning in new.result["warnings"])


@pytest.mark.parametrize("name", ["cursor", "subtitles"])
def test_what_comes_and_goes_moves_the_duty_once(model, name):
    def moves(ran):
        return np.count_nonzero(np.diff(ran.columns["duty"][name == "subtitles" :]))

    assert moves(model(f"pattern:{name}", *SMALL, *FLOOR_ALONE)) > 5
    assert moves(model(f"pattern:{name}", *SMALL)) == 1


@pytest.mark.parametrize("name", ["terminal", "desktop", "star-field", "scene-cut"])
def test_the_defaults_give_no_warning(model, name):
    ran = model(f"pattern:{name}")
    assert ran.result["warnings"] == [] and "Warning" not in ran.out
    assert 'id="warnings"' not in Path("out/report.html").read_text()


@pytest.mark.parametrize(
    ("harm", "cure", "words"),
    [
        ("too dark", "clip_limit=32", ["pattern:terminal", *FLOOR_ALONE]),
        ("too dark", "clip_limit=32", ["pattern:desktop", "--set", "backlight.strength=4"]),
        ("too dark", "policy=quality", ["pattern:star-field", "--profile", "data-dimming"]),
        ("too dark", "compensation=channel", ["pattern:terminal", "--profile", "region-dimming"]),
        ("colours shift", "policy=quality", ["sample:rocket", "--profile", "data-dimming"]),
        ("pulse", "dwell_frames=60", ["pattern:cursor", "--frames", 100, *FLOOR_ALONE]),
        ("pulse", "dwell_frames=60", ["pattern:subtitles", "--profile", "data-dimming"]),
    ],
)
def test_a_warning_names_a_setting_that_ends_it(model, harm, cure, words):
    ran = model(*words)
    (warning,) = (each for each in ran.result["warnings"] if harm in each)
    assert cure in warning and warning in ran.out
    assert warning[1:] in Path("out/report.html").read_text()
    assert not any(harm in each for each in model(*words, *advised(warning)).result["warnings"])


def test_a_fade_that_outruns_the_backlight_asks_for_the_frame_buffer(model):
    clip = saved([flat((32, 16), grey) for grey in (90, 90, 140, 190, 240, 240)]) + DEEP
    warning = model(*clip).result["warnings"][0]
    assert "in 3 frames" in warning and "frame_buffer.enabled=true" in warning
    assert model(*clip, *advised(warning)).result["warnings"] == []


def test_highlights_that_only_brighten_are_no_pulse(model):
    clip = [flat((64, 36), 20) for _ in range(9)]
    for number, picture in enumerate(clip):
        picture[0, 0], picture[1, 0] = 150, 150 + number // 3 * 15
    ran = model(*saved(clip), *DEEP)
    assert np.count_nonzero(ran.columns["flicker"][2:] > 8) == 2 and ran.result["warnings"] == []


def test_a_change_made_on_purpose_is_named_as_the_cause(model):
    ran = model("pattern:ramp", "--profile", "oled-care", "--set", "oled.max_shift=63")
    assert "oled.max_shift" in ran.result["warnings"][0]
    assert "backlight" not in ran.result["warnings"][0]


@pytest.mark.parametrize(("bits", "helps"), [(8, True), (6, False)])
def test_the_frame_buffer_is_advised_only_if_it_restores_the_floor(model, bits, helps):
    words = "pattern:scene-cut", "--size=64x36", f"--set=panel.bits={bits}"
    ran = model(*words, "--set=backlight.dwell_frames=0")
    assert ran.result["frames_below_psnr"]
    assert ("removes the lag" in ran.out) == helps
    assert ("removes the lag" in Path("out/report.html").read_text()) == helps
    buffered = model(*words, "--set=backlight.dwell_frames=0", "--set=frame_buffer.enabled=true")
    assert (buffered.result["frames_below_psnr"] == 0) == helps


LOW_FLOOR = ["pattern:subtitle", *SMALL, "--frames", 14, *DEEP]


def test_a_severe_miss_warns_although_it_lasts_one_frame(model):
    ran = model(*LOW_FLOOR)
    assert np.flatnonzero(ran.columns["misses"]).tolist() == [10] and ran.result["misses"] == 1
    assert "165 grey levels too dark in 1 frame" in ran.result["warnings"][0]
    assert model(*LOW_FLOOR, *advised(ran.result["warnings"][0])).result["misses"] == 0


def test_a_flash_warns_and_names_a_setting_that_ends_it(model):
    ran = model(*LOW_FLOOR)
    (warning,) = (each for each in ran.result["warnings"] if "flash" in each)
    assert ran.result["flash"] == ran.columns["flash"].max() > 20
    assert f"up to {ran.result['flash']} grey levels" in warning
    assert model(*LOW_FLOOR, *advised(warning)).result["warnings"] == []
