"""What a failed top-level test says, on Verilog with one known bug."""

import re
import shutil

import numpy as np
import pytest
from PIL import Image

from tb.catalog import small
from tb.harness.sources import clock_ps
from tcon_flow.generate import verilog_for

BUILD = small("data-dimming")
TESTS = """from tb.catalog import design_test
from tb.pictures import flat

@design_test(true_size=True)
async def test_dims(bench, rng):
    await bench.send(*[flat((64, 16), 40)] * 5)

@design_test(true_size=True, modules=["tcon_framer"])
async def test_asserts(bench, rng):
    width = 63
    assert bench.design.raster.width == width
"""
SIMULATORS = ["icarus", pytest.param("compiled", marks=pytest.mark.slow)]


@pytest.fixture
def failing(tcon, tmp_path, capsys):
    """Runs a test with an input of one instance tied to a constant."""

    def run(name, simulator, *words, module="tcon_backlight", tie=None):
        rtl = shutil.copytree(verilog_for(BUILD), tmp_path / "rtl")
        if tie:
            file = rtl / f"{module}.v"
            pattern = rf"(\b{tie[0]} \w+ \([^;]*?\.{tie[1]}\()\w+"
            edited, count = re.subn(pattern, rf"\g<1>{tie[2]}", file.read_text())
            assert count
            file.write_text(edited)
        (tmp_path / "test_bug.py").write_text(TESTS)
        run = tcon("regress", tmp_path, "-k", name, "--rtl", rtl, "--simulator", simulator, *words)
        (job,) = run.summary["jobs"]
        return job, run.out / f"jobs/bug.{name}/seed1", capsys.readouterr().out

    return run


@pytest.mark.parametrize("simulator", SIMULATORS)
def test_a_wrong_duty_comes_before_the_pixels_that_follow_from_it(failing, simulator):
    tie = "tcon_stepping", "target", "8'd200"
    job, files, printed = failing(
        "dims", simulator, "--failure-waves", module="tcon_policies", tie=tie
    )
    clock = int(re.search(r"backlight_code at frame 1, clock (\d+)", job["failure"])[1])
    assert job["suspect"] == "tcon_policies"
    assert job["time_ps"] // clock_ps(BUILD) == clock
    assert "Input pixel (0, 0) of frame 1: (40, 40, 40)" in printed
    names = "input", "expected", "actual", "difference"
    sent, expected, actual, difference = (np.array(Image.open(files / f"{n}.png")) for n in names)
    assert (sent == 40).all() and (expected > actual).all() and difference.all()
    assert "ended differently" not in printed
    assert (files / "waves.fst").stat().st_size and not (files / "waves.vcd").exists()
    assert f" {job['time_ps']} " in (files / "waves.gtkw").read_text()


@pytest.mark.parametrize("simulator", SIMULATORS)
def test_an_assert_shows_its_values_and_leaves_a_log(failing, simulator):
    job, files, _ = failing("asserts", simulator)
    assert "assert 64 == 63" in job["failure"] and job["suspect"] == "tcon_framer"
    assert "assert 64 == 63" in (files / "sim.log").read_text()
