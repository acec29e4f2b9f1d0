"""Every Python example in the manual runs as pasted, in a folder outside the checkout."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
EXAMPLES = {
    f"{page.stem}-{number}": code
    for page in (ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")))
    for number, code in enumerate(re.findall(r"```py\w*\n(.*?)```", page.read_text(), re.DOTALL), 1)
}
COCOTB_TESTS = [name for name, code in EXAMPLES.items() if "@cocotb.test" in code]
REGRESSION_TESTS = [name for name, code in EXAMPLES.items() if "from tb.catalog" in code]
SCRIPTS = [name for name in EXAMPLES if name not in COCOTB_TESTS + REGRESSION_TESTS]
PRINTED = {
    "boot-1": "17 1\n",
    "extending-1": "high for 128 of 510 clocks\n",
    "extending-2": "255 0.0\n40 0.0\n",
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script_prints_what_it_says(name, tmp_path):
    (tmp_path / "example.py").write_text(EXAMPLES[name])
    printed = subprocess.check_output([sys.executable, "example.py"], cwd=tmp_path, text=True)
    assert PRINTED[name] in printed


@pytest.mark.parametrize("name", COCOTB_TESTS)
def test_a_cocotb_test_passes_on_the_example_dimmer(name, cocotb_project, cocotb_make):
    code, dimmer = EXAMPLES[name], ROOT / "examples/dimmer/dimmer.v"
    own_packages = ["tb", *["models"] * ("scoreboards" not in code)]
    ran = cocotb_make(cocotb_project(dimmer, "tb.test_mine", code, own_packages))
    assert "TESTS=1 PASS=1" in ran.out and not ran.status, ran.out


def test_the_regression_tests_pass(tcon, tmp_path, monkeypatch):
    (tmp_path / "pasted").mkdir()
    (tmp_path / "pasted/__init__.py").touch()
    for name in REGRESSION_TESTS:
        (tmp_path / f"pasted/test_{name.replace('-', '_')}.py").write_text(EXAMPLES[name])
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    ran = tcon("regress", "--tests", "pasted", "-j", 1)
    assert ran.status == 0, ran.out
    tests = sum(EXAMPLES[name].count("async def test_") for name in REGRESSION_TESTS)
    assert json.loads(Path("build/regress/summary.json").read_text())["passed"] == tests
