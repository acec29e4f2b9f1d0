import io
import json
import re
import shlex
import weakref
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import png
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from models.seen.frame import LitFrame
from scoreboards.base import Compared
from tcon_flow.inputs.request import RunRequest
from tcon_flow.results import Check, RunWriter, read_result, summary
from tcon_flow.results.png import encode_png
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES
from tcon_spec.settings import Settings

FORMAT_1 = Path(__file__).with_name("result-format-1.json")
SOUND = [Check("pixels", 2048, 0)]


@given(arrays(np.uint8, st.tuples(st.integers(1, 9), st.integers(1, 9), st.just(3))), st.booleans())
def test_a_written_frame_decodes_to_the_same_codes(pixels, turned):
    pixels = np.rot90(pixels, turned)
    rows = png.Reader(file=io.BytesIO(encode_png(pixels))).asRGB8()[2]
    assert np.array_equal(np.array(list(rows)).reshape(pixels.shape), pixels)


def test_a_sound_run_passes_and_reads_back(tmp_path, write_run):
    result = write_run(SOUND)
    assert (result.passed, result.comparisons, result.replay) == (True, 2049, None)
    assert read_result(tmp_path / "out") == result
    assert summary(result, tmp_path).startswith("PASSED 4 frames of 32x16 on icarus: 2,049 comp")
    row = (tmp_path / "out/frames.csv").read_text().splitlines()[1]
    assert row == "0,255,inf" + "," * 16 + ",0,0,0,0.00,0"


@pytest.mark.parametrize(
    ("checks", "delivered", "cause"),
    [(SOUND, 3, "expected 4, got 3"), (SOUND, 0, "expected 4, got 0"), ([], None, "comparisons")],
)
def test_a_run_that_lost_frames_or_compared_nothing_fails(write_run, checks, delivered, cause):
    result = write_run(checks, delivered=delivered)
    assert not result.passed
    assert cause in str(result.first_mismatch)


def test_a_failure_names_the_earliest_mismatch_and_how_to_replay_it(
    tmp_path, write_run, failed_checks
):
    result = write_run(failed_checks, frames=9, out="my run")
    assert (result.passed, result.mismatches, result.first_mismatch.pixel) == (False, 8, (30, 2))
    assert read_result(tmp_path / "my run") == result
    words = shlex.split(result.replay)
    assert words[:5] == [
        "tcon",
        "sim",
        "pattern:bars",
        "--config",
        f"{tmp_path}/my run/result.json",
    ]
    assert (words[words.index("--frames") + 1], words[-1]) == ("3", "--waves")
    assert "frame 1, pixel (30, 2)" in summary(result, tmp_path)


def test_junit_has_a_case_for_each_check(tmp_path, write_run, failed_checks):
    write_run(failed_checks)
    suite = ElementTree.parse(tmp_path / "out/junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("3", "2")
    assert [(case.get("name"), len(case)) for case in suite] == [
        ("pwm", 1),
        ("pixels", 1),
        ("i2c", 0),
    ]
    assert "got <11>" in suite.find("testcase/failure").get("message")


@pytest.mark.parametrize("shape", [(0, 32, 3), (5, 31, 3)])
def test_an_output_of_the_wrong_shape_is_still_reported(tmp_path, failed_checks, shape):
    request = RunRequest(PROFILES["oled-care"], ("pattern:bars",), tmp_path, size=(32, 16))
    clip = request.open()
    with RunWriter(request, clip, "icarus") as writer:
        writer.add(LitFrame(next(clip.frames()), np.zeros(shape, np.uint8), 0.0, ()), 0)
        assert writer.finish(failed_checks).psnr_lowest is None
    assert (tmp_path / "frames.csv").read_text().splitlines()[1] == "0,0" + "," * 8


def test_a_duty_that_was_not_seen_on_the_pin_is_left_blank(tmp_path):
    request = RunRequest(Settings(), ("pattern:bars",), tmp_path, frames=2, size=(32, 16))
    clip = request.open()
    with RunWriter(request, clip, "icarus") as writer:
        for frame, on_pwm in zip(clip.frames(), (False, True), strict=True):
            writer.add(LitFrame(frame, frame, 1.0, ()), 255, on_pwm=on_pwm)
        result = writer.finish(SOUND, Compared(1024, 3, 0), 1, ("tcon_axis.v",))
    assert (tmp_path / "frames.csv").read_text().split()[1:] == [
        "0,,inf,0,0,0,0.00,0",
        "1,255,inf,0,0,0,0.00,0",
    ]
    assert "no complete PWM period fell within 1 frame" in result.notes[-1]
    assert read_result(tmp_path) == result


def test_a_check_that_a_failure_left_idle_is_shown_as_not_reached(
    tmp_path, write_run, failed_checks
):
    result = write_run([*failed_checks, Check("syncs", 0, 0)])
    assert re.search(r"syncs +0  \(not reached\)", summary(result, tmp_path))
    suite = ElementTree.parse(tmp_path / "out/junit.xml").find("testsuite")
    assert suite.find("testcase[@name='syncs']/skipped") is not None


def test_frames_are_let_go_once_they_are_written(tmp_path):
    request = RunRequest(Settings(), ("pattern:ramp",), tmp_path, frames=120, size=(64, 16))
    clip, given, most_held = request.open(), [], 0
    with RunWriter(request, clip, "icarus") as writer:
        for frame in clip.frames():
            source, output = frame.copy(), frame.copy()
            given += [weakref.ref(source), weakref.ref(output)]
            writer.add(LitFrame(source, output, 1.0, ()), 255)
            most_held = max(most_held, sum(ref() is not None for ref in given))
    # Two arrays each for the frames that wait, the five that flash depends on, and the worst.
    assert len(given) == 240
    assert most_held <= 2 * 9


def test_a_result_of_format_1_still_reads_and_no_key_has_gone(tmp_path, write_run, failed_checks):
    old = read_result(FORMAT_1)
    assert (old.passed, old.frames, old.comparisons, old.first_mismatch.frame) == (
        False,
        4,
        2098,
        1,
    )
    assert (old.compared, old.extra_frames, old.not_simulated) == (None, 0, ())
    assert (old.greys_lost, old.ciede2000, old.flicker, old.warnings) == (None, None, None, ())
    assert (old.flash, old.misses) == (None, None)
    assert old.settings.backlight == replace(PROFILES["gamma-dimming"].backlight, clip_limit=255)
    new = json.loads(write_run(failed_checks).to_json())
    assert json.loads(FORMAT_1.read_text()).keys() <= new.keys()
    manual = (Path(__file__).parents[3] / "docs/results.md").read_text()
    assert [key for key in new if f"`{key}`" not in manual] == []


@pytest.mark.parametrize(
    ("text", "cause"), [('{"version": 2}', "upgrade"), ("[", "not the result")]
)
def test_a_newer_or_broken_result_is_refused(tmp_path, text, cause):
    (tmp_path / "result.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_result(tmp_path)
