"""A user's project, which has a tb/ of its own, under `tcon regress --tests` and under pytest."""

import json
import os
import shlex
import subprocess
import sys

import pytest

FILES = {
    "tb/__init__.py": "",
    "tb/conftest.py": "",
    "tb/my_values.py": "DUTY = 3\n",
    "tb/tests/__init__.py": "",
    "tb/tests/helper.py": "LEVEL = 4\n",
    "tb/tests/test_mine.py": """from tb.catalog import block_test
from tb.my_values import DUTY
from .helper import LEVEL

@block_test("tcon_pwm")
async def test_passes(dut, design, rng):
    assert (DUTY, LEVEL, len(dut.out)) == (3, 4, 1)

@block_test("tcon_pwm")
async def test_fails(dut, design, rng):
    assert DUTY == LEVEL

@block_test("tcon_pwm", suite="nightly")
async def test_at_night(dut, design, rng):
    pass

def test_plain():
    assert LEVEL == 4
""",
}


@pytest.fixture
def run(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)

    def run(*words):
        # `python -m` puts the project, and so its tb/, first on the path.
        command, variables = [sys.executable, "-m", *words], {"PYTEST_ADDOPTS": ""}
        return subprocess.run(
            command, cwd=tmp_path, env=os.environ | variables, capture_output=True, text=True
        )

    return run


@pytest.mark.parametrize("path", ["tb/tests", "tb/tests/test_mine.py"])
def test_tests_takes_a_path_and_the_replay_names_it(run, tmp_path, path):
    assert run("tcon_flow", "regress", "--tests", path, "-j1").returncode == 1
    fails, passes = json.loads((tmp_path / "build/regress/summary.json").read_text())["jobs"]
    assert (passes["name"], passes["passed"]) == ("mine.passes", True)
    assert "assert 3 == 4" in fails["failure"]
    assert str(tmp_path.resolve() / "tb/tests/test_mine.py") in shlex.split(fails["replay"])


def test_a_path_that_is_not_there_is_refused(run):
    done = run("tcon_flow", "regress", "--tests", "tb/gone")
    assert done.returncode == 2 and "tb/gone is neither a folder nor a .py file" in done.stderr


def test_pytest_runs_them_beside_plain_tests(run, tmp_path):
    done = run("pytest", "-p", "tcon_flow.pytest_plugin", "-rs", "tb")
    assert "1 failed, 2 passed, 1 skipped" in done.stdout, done.stdout + done.stderr
    for expected in ("assert 3 == 4", "Replay: ", "It needs --tcon-suite nightly"):
        assert expected in done.stdout
    assert (tmp_path / "build/pytest/jobs/mine.fails/seed1/sim.log").read_text()
