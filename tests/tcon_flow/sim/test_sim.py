import csv
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from tb.catalog import FULL, small
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.tools import python_path

# The least that has luma, stepping, PWM and I2C in it, with a bus that is quick to simulate.
DIMMING = small("gamma-dimming", (32, 4), video={"links": 1}, backlight={"step_frames": 2})
PLAIN = small("bypass", (32, 4), video={"links": 1})


@pytest.fixture
def clip(tmp_path):
    folder = tmp_path / "clip"
    folder.mkdir()
    for number, colour in enumerate([(200, 180, 60), *[(90, 120, 30)] * 3]):
        Image.new("RGB", (32, 4), colour).save(folder / f"{number}.png")
    return folder


def edited(design, folder, module, old, new):
    shutil.copytree(verilog_for(design), folder)
    file = folder / f"tcon_{module}.v"
    text, count = re.subn(old, new, file.read_text(), count=1)
    assert count, f"{file.name} no longer has {old}"
    file.write_text(text)
    return folder


def result_of(out="build/sim"):
    return json.loads(Path(out, "result.json").read_text())


def same_results(one, other):
    tables = [
        list(csv.DictReader(Path(o, "frames.csv").read_text().splitlines())) for o in (one, other)
    ]
    files = [{p.name: p.read_bytes() for p in Path(o, "frames").iterdir()} for o in (one, other)]
    return bool(files[0]) and tables[0] == tables[1] and files[0] == files[1]


def test_unedited_verilog_passes_on_icarus_with_the_models_results(tcon, clip):
    assert tcon("sim", clip, "--config", verilog_for(DIMMING) / "settings.json").status == 0
    result = result_of()
    assert (result["passed"], result["simulator"], result["frames"]) == (True, "icarus", 4)
    by_check = (Counter(check["skipped"]) for check in result["checks"])
    assert result["skipped"] == sum(by_check, Counter())
    assert 'id="skipped"' in Path("build/sim/report.html").read_text()
    assert tcon("model", clip, "--config", "build/sim/result.json").status == 0
    assert same_results("build/sim", "build/model")


@pytest.mark.parametrize(
    ("module", "old", "new", "named"),
    [
        ("luma", r"red \+", "red -", "gamma bus: bytes|decision"),
        ("stepping", r"origin - ", "origin + ", "gamma bus: bytes|decision"),
        ("pwm", r"credit - ", "credit + ", "duty on pwm"),
        ("i2c_master", r"!link_rdata\[7\]", "link_rdata[7]", "gamma bus|error flags"),
    ],
)
def test_one_changed_operator_fails(tcon, clip, tmp_path, module, old, new, named):
    rtl = edited(DIMMING, tmp_path / "rtl", module, old, new)
    run = tcon("sim", clip, "--rtl", rtl, "--simulator", "icarus")
    assert run.status == 1 and re.search(named, run.out)
    assert not result_of()["passed"] and result_of()["mismatches"]


@pytest.mark.parametrize(
    ("module", "old", "new", "named"),
    [
        ("sequencer", r"booting <= 1'b0", "booting <= 1'b1", "progress: the end of booting"),
        ("panel_timing", r"out_de <= late_de", "out_de <= 1'b0", "out_pixels in blanking"),
        ("word_aligner", r"assign locked = ", "assign locked = 1'b0 && ", "framing: a frame"),
        ("polarity", r"odd_frame <= 1'b1;", "", "pins: pol .* got X"),
    ],
    ids=["hangs", "no DE", "sends nothing", "no reset"],
)
def test_a_dead_design_fails_within_a_bound(tcon, clip, tmp_path, module, old, new, named):
    run = tcon("sim", clip, "--rtl", edited(PLAIN, tmp_path / "rtl", module, old, new))
    assert run.status == 1 and re.search(named, run.out)


def test_a_light_that_changes_one_clock_early_fails(tcon, clip, tmp_path):
    design = small("quality-dimming", (32, 4), video={"links": 1})
    rtl = edited(design, tmp_path / "rtl", "light_delay", r"(left == \d+'d)1", r"\g<1>2")
    run = tcon("sim", clip, "--rtl", rtl, "--simulator", "icarus")
    assert run.status == 1 and "backlight_code's change" in run.out


def test_verilog_that_does_not_compile_is_bad_input(tcon, clip, tmp_path):
    run = tcon("sim", clip, "--rtl", edited(PLAIN, tmp_path / "rtl", "pwm", "endmodule", "end"))
    assert run.status == 2 and "does not compile" in run.err and "tcon_pwm.v" in run.err


def test_settings_that_a_build_cannot_run_are_refused(tcon, clip):
    run = tcon("sim", clip, "--rtl", verilog_for(PLAIN), "--set", "oled.sharpen=4")
    assert run.status == 2 and "sharpen" in run.err


@pytest.mark.parametrize(
    "words",
    [
        ["--profile", "oled-care"],
        ["--set", "backlight.compensation=gamma", "--set", "frame_buffer.enabled=true"],
    ],
)
def test_a_larger_build_is_set_up_for_the_clip(tcon, clip, words):
    words = [*words, "--set", "video.links=2", "--set", "gamma.power_up_ms=0.05"]
    run = tcon("sim", clip, "--rtl", verilog_for(FULL), "--simulator", "verilator", *words)
    assert run.status == 0, run.out + run.err
    assert tcon("model", clip, "--config", "build/sim/result.json").status == 0
    assert same_results("build/sim", "build/model")


@pytest.mark.parametrize(
    ("simulator", "entry"),
    [pytest.param("icarus", "serial", marks=pytest.mark.slow), ("verilator", "words")],
)
def test_waves_hold_the_pins(tcon, clip, simulator, entry):
    words = ["--simulator", simulator, "--entry", entry, "--frames", 1, "--waves"]
    assert tcon("sim", clip, "--rtl", verilog_for(PLAIN), *words).status == 0
    assert np.array_equal(Image.open("build/sim/frames/000000.png"), Image.open(clip / "0.png"))
    waves = Path("build/sim/waves.vcd").read_text()
    firsts, blacks = (
        len(re.findall(rf"^1{re.escape(re.search(rf'([!-~]+) {pin} ', waves)[1])}$", waves, re.M))
        for pin in ("out_first", "out_black")
    )
    assert blacks, "the run ends with one black frame, which is not counted as sent"
    assert firsts == 1 + result_of()["extra_frames"] + 1
    assert ("tcon_deserialiser.v" in result_of()["not_simulated"]) == (entry == "words")


def test_a_missing_simulator_says_how_to_get_it(tcon, clip, monkeypatch):
    monkeypatch.setenv("PATH", str(clip))
    run = tcon("sim", clip)
    assert run.status == 3 and "apt-get install iverilog" in run.err


def test_ctrl_c_ends_the_simulator_and_leaves_no_verdict(clip, tmp_path):
    for package in ("tb", "models"):  # a user's own, which must not be imported
        (tmp_path / package).mkdir()
        (tmp_path / package / "__init__.py").write_text("raise SystemExit(9)")
    words = ["sim", clip, "--rtl", verilog_for(PLAIN), "--frames", "99999", "--simulator", "icarus"]
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "tcon_flow", *words],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": python_path()},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    try:
        while not (tmp_path / "build/sim/frames/000000.png").exists():
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 128 + signal.SIGINT
        with pytest.raises(ProcessLookupError):
            os.killpg(process.pid, 0)
    finally:
        process.kill()
    assert not (tmp_path / "build/sim/result.json").exists()


@pytest.mark.parametrize("profile", ["data-dimming", "gamma-dimming"])
def test_flash_at_the_pins_is_the_models(tcon, profile):
    words = ["pattern:popup", "--size", "16x9", "--frames", 14, "--profile", profile]
    words += ["--set", "gamma.bus=spi", "--set", "gamma.power_up_ms=0.01"]
    assert tcon("sim", *words, "--simulator", "icarus").status == 0
    assert tcon("model", *words).status == 0
    modelled = json.loads(Path("build/model/result.json").read_text())["flash"]
    assert modelled > 3 and result_of()["flash"] == pytest.approx(modelled, abs=1)
