import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

ROOT = Path(__file__).parents[3]
EXAMPLES = ROOT / "examples/compliance"
DESIGN = "mine/data_dimming.toml"


@pytest.fixture
def edit(tcon):
    shutil.copytree(EXAMPLES, "mine")

    def replace(old, new, file=DESIGN):
        assert old in Path(file).read_text()
        Path(file).write_text(Path(file).read_text().replace(old, new))

    return replace


def stored():
    return json.loads(Path("build/check/check.json").read_text())


@pytest.mark.parametrize(
    "name",
    [
        *("data_dimming", "region_dimming", "color_correction", "oled_care"),
        pytest.param("gamma_dimming", marks=pytest.mark.slow),
    ],
)
def test_an_example_passes_and_covers_its_claims(name, tcon):
    ran = tcon("check", EXAMPLES / f"{name}.toml")
    assert ran.status == 0 and "PASSED: 0 failures" in ran.out, ran
    assert {each["state"] for each in stored()["claims"]} <= {"covered", "does not apply"}
    junit = ElementTree.parse("build/check/junit.xml").getroot()
    assert (junit.get("tests"), junit.get("failures")) == (str(len(stored()["checks"])), "0")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parameters", "pwm"),
    [
        ("FRACTION=14 ROUND=1 LUMA_BITS=16 RED=19595 GREEN=38470 BLUE=7471", "255 clocks, left"),
        ("CENTRED=1 ROUND=1", "255 clocks, centre"),
        ("COUNTS=256", "256 clocks, left"),
        ("COUNTS=256 CENTRED=1 RED=76 GREEN=151", "256 clocks, centre"),
    ],
)
def test_other_ways_to_round_pass(parameters, pwm, tcon):
    words = [f"--parameter={each}" for each in parameters.split()]
    ran = tcon("check", EXAMPLES / "data_dimming.toml", *words)
    assert ran.status == 0 and f"PWM: {pwm}-aligned" in ran.out, ran


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "top", "lag"),
    [
        ("gamma_dimming", "tcon_core", 2),
        ("data_dimming", "tcon_core", 1),
        ("region_dimming", "tcon_core", 1),
        ("color_correction", "tcon_top", 1),
        ("oled_care", "tcon_core", 1),
    ],
)
def test_our_own_build_passes(name, top, lag, tcon):
    settings = ROOT / f"tb/patents/{name}.toml"
    assert tcon("generate", "--config", settings, "--out", "rtl").status == 0
    design = f'[design]\nsources = ["rtl/*.v"]\ntop = "{top}"\nlag = {lag}\n'
    Path("ours.toml").write_text(settings.read_text() + design)
    ran = tcon("check", "ours.toml")
    assert ran.status == 0, ran


@pytest.mark.slow
def test_verilator_gives_the_same_verdict(tcon):
    ran = tcon("check", EXAMPLES / "data_dimming.toml", "--simulator", "verilator")
    assert ran.status == 0 and "PWM: 255 clocks" in ran.out, ran


def test_a_bug_in_a_header_is_reported_and_its_fix_is_seen(tcon, edit):
    edit(
        "    wire flag = counts[bin] >= HIGH",
        '`include "op.vh"\nwire flag = counts[bin] `OP HIGH',
        "mine/knee.v",
    )
    Path("mine/op.vh").write_text("`define OP >\n")
    edit("hs_o <= hs_i", "hs_o <= 0", "mine/data_dimmer.v")
    ran = tcon("check", DESIGN, "--seed", 3)
    assert ran.status == 1
    assert "HS is low at pixel 0 of the horizontal sync" in ran.out
    assert f"Replay: tcon check {DESIGN} --seed 3 --waves" in ran.out
    assert [name for name, each in stored()["checks"].items() if each["failed"]] == [
        "protocol",
        "duty",
    ]
    assert "with 6 pixels (6 set a flag, 5 clear it)" in Path("build/check/report.html").read_text()
    assert ElementTree.parse("build/check/junit.xml").getroot().get("failures") == "2"
    Path("mine/op.vh").write_text("`define OP >=\n")
    tcon("check", DESIGN)
    assert stored()["checks"]["duty"]["failed"] == 0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('profile = "data-dimming"', "", 'put profile = "NAME" above the first table'),
        ('"data-dimming"', '"quality-dimming"', "unknown patent profile 'quality-dimming'"),
        ("[design]", "[desing]", "did you mean [design]?"),
        ("sources =", "source =", "did you mean sources?"),
        ('"knee.v"', '"knees.v"', "design.sources: there is no file mine/knees.v"),
        ('top = "data_dimmer"', "", "design.top is missing"),
        ("lag = 1", "lag = -1", "design.lag: -1 is outside 0 to 4"),
        ("{ FRACTION = 8 }", '"FRACTION=8"', "design.parameters: give a table"),
        ("in_de =", "in_den =", "did you mean in_de?"),
        (
            '"r", "g", "b"',
            '"r", "g"',
            "pins.in_pixels: give a port's name in quotes, or a list of 3",
        ),
        ("timing =", "# timing =", "video.timing: give the design's video mode"),
        ("[backlight]", "[backlight]\nbrightness = 9", "brightness: 9 is no part of CN101388183A"),
        ("high_threshold", "hi_threshold", "did you mean backlight.high_threshold?"),
        ('"de_i"', '"de_in"', "pins.in_de: data_dimmer has no port de_in; did you mean de_i?"),
        ('out_de = "de_o"', "", 'has no port out_de; add out_de = "NAME" under [pins]'),
        ('"px_o"', '"y"', "must have 24 bits"),
        ("FRACTION", "FRACTON", "data_dimmer has no parameter FRACTON"),
        ('top = "data_dimmer"', 'top = "dimmer"', 'root module "dimmer"'),
    ],
)
def test_a_mistake_in_the_design_file_is_named(old, new, message, tcon, edit):
    edit(old, new)
    ran = tcon("check", DESIGN)
    assert ran.status == 2 and message in ran.err and "Traceback" not in ran.err, ran.err
    assert not Path("build/check/check.json").exists()
