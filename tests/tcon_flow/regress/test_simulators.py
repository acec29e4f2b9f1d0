"""`--simulator` through cocotb's runner, and the arguments that are passed to a simulator."""

import shutil

import pytest

from tb.catalog import FULL
from tcon_flow.generate import verilog_for

TESTS = """import cocotb
from cocotb.triggers import Timer
from tb.catalog import block_test

@block_test("tcon_pwm")
async def test_arguments(dut, design, rng):
    await Timer(1, "ns")
    assert (int(dut.probe.value), cocotb.plusargs["word"]) == (42, "given")
"""
SLOW = pytest.mark.slow


@pytest.fixture
def probed(tcon, tmp_path):
    rtl = shutil.copytree(verilog_for(FULL), tmp_path / "rtl")
    text = (rtl / "tcon_pwm.v").read_text()
    (rtl / "tcon_pwm.v").write_text(text.replace("endmodule", "wire [7:0] probe = `P;\nendmodule"))
    (tmp_path / "test_probe.py").write_text(TESTS)
    return lambda *words: tcon("regress", tmp_path, "-k", "probe", "--rtl", rtl, *words)


@pytest.mark.parametrize(
    "simulator",
    ["icarus", "cocotb:icarus", "verilator", pytest.param("cocotb:verilator", marks=SLOW)],
)
def test_arguments_reach_the_compiler_and_the_run(probed, simulator):
    run = probed("--simulator", simulator, "--build-arg=-DP=42", "--sim-arg=+word=given")
    assert (run.status, run.summary["jobs"][0]["simulator"]) == (0, simulator)


def test_the_runner_tells_a_failed_test_from_a_failed_build(probed):
    run = probed("--simulator", "cocotb:icarus", "--build-arg=-DP=7", "--sim-arg=+word=", "--waves")
    (job,) = run.summary["jobs"]
    assert run.status == 1 and "(7, " in job["failure"] and "--build-arg=-DP=7" in job["replay"]
    assert (run.out / "jobs/probe.arguments/seed1/tcon_pwm.fst").exists()
    assert probed("--simulator", "cocotb:icarus").status == 3


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (["--simulator", "xcelium"], 3, "xrun executable not found"),
        (["--simulator", "ghdl"], 2, "only VHDL"),
        (["--simulator", "questo"], 2, "did you mean questa"),
        (["--simulator", "vcs", "--coverage"], 2, "needs Verilator"),
        (["--sim-arg=+a"], 2, "add --simulator"),
    ],
)
def test_a_simulator_that_cannot_run_is_refused(
    tcon, capsys, monkeypatch, tmp_path, words, status, cause
):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert tcon("regress", "sound", *words).status == status
    assert cause in capsys.readouterr().err
