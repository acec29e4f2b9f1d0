"""No check is left out in silence, and no figure is called measured unless it was."""

import csv
import json
import re
import shutil
from pathlib import Path

import pytest
from PIL import Image

from tb.catalog import small
from tb.monitors.pin_levels import PinLevels
from tcon_flow.generate import verilog_for
from tcon_flow.sim import play

# Its first PWM period, half of its frame, outlasts two frames of the smaller picture.
LARGER = small("bypass", (128, 96), video={"links": 1}, backlight={"pwm_multiple": 2})
DIMMED = ("--set", "backlight.brightness=100")


@pytest.fixture
def black(tmp_path):
    Image.new("RGB", (32, 4)).save(tmp_path / "black.png")
    return tmp_path / "black.png"


def result():
    return json.loads(Path("build/sim/result.json").read_text())


def duties():
    rows = csv.DictReader(Path("build/sim/frames.csv").read_text().splitlines())
    return [row["duty"] for row in rows]


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["--set", "backlight.pwm=free", "--set", "backlight.pwm_hz=9400"],
        ["--set", "video.test_pattern=white"],
    ],
    ids=["locked", "free", "pattern"],
)
def test_each_duty_of_a_small_clip_on_a_larger_build_is_measured(tcon, black, words):
    run = tcon("sim", black, "--rtl", verilog_for(LARGER), "--frames", 2, *DIMMED, *words)
    assert run.status == 0, run.out + run.err
    assert duties() == ["100", "100"]
    stored = result()
    pixels, periods = (stored["compared"][key] for key in ("pixels", "pwm_periods"))
    assert pixels > 2 * 32 * 4 and periods >= 4 and stored["extra_frames"] >= 3
    assert f"{pixels:,} pixels, {periods} PWM periods, 0 bus bytes" in run.out
    assert "tcon_axis.v" in stored["not_simulated"] and "tcon_pwm.v" not in stored["not_simulated"]
    for text in (run.out, Path("build/sim/report.html").read_text()):
        assert re.search(r"Not simulated:? +tcon_axis\.v", text)


def test_pwm_stuck_at_the_level_that_the_clip_asks_for_fails(tcon, black, tmp_path):
    rtl = shutil.copytree(verilog_for(LARGER), tmp_path / "rtl")
    text = (rtl / "tcon_pwm.v").read_text()
    (rtl / "tcon_pwm.v").write_text(text.replace("credit > FULL_PWM_LEVEL", "1'b1"))
    run = tcon("sim", black, "--rtl", rtl, "--frames", 1)
    assert run.status == 1 and re.search("First mismatch.*pwm", run.out)
    assert duties() == ["255"] and "every frame of the clip passed" in run.err


def test_a_run_goes_on_until_its_compensation_has_been_compared(tcon, black):
    words = ["--profile", "bypass", "--set", "backlight.compensation=channel", "--frames", 1]
    assert tcon("sim", black, *words).status == 0
    counts = {check["name"]: check["comparisons"] for check in result()["checks"]}
    assert counts["quality-dimming"] >= 32 * 4
    assert (result()["frames"], result()["extra_frames"], len(duties())) == (1, 1, 1)


def test_a_check_that_is_called_for_and_compares_nothing_fails_by_name(tcon, black, monkeypatch):
    monkeypatch.setattr(play, "checks_of_run", lambda *_: frozenset({"gamma bus"}))
    run = tcon("sim", black, "--profile", "bypass", "--frames", 1)
    assert run.status == 1 and "gamma bus: bus bytes compared: expected at least 1" in run.out


def test_a_pin_that_never_moved_fails_by_name(tcon, black, monkeypatch):
    async def nothing(*_):
        pass

    monkeypatch.setattr(play, "move_every_pin", nothing)
    monkeypatch.setattr(play, "checks_called_for", lambda _: frozenset())
    run = tcon("sim", black, "--rtl", verilog_for(LARGER), "--frames", 1)
    assert run.status == 1
    assert f"{PinLevels.name}: pol_columns: expected both levels, got only 1" in run.out
