import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from tcon_flow.cli import main

MAKEFILE = """export PYTHONPATH := $(CURDIR):$(PYTHONPATH)
TOPLEVEL_LANG = verilog
VERILOG_SOURCES = {source}
COCOTB_TOPLEVEL = {source.stem}
COCOTB_TEST_MODULES = {module}
include $(shell cocotb-config --makefiles)/Makefile.sim
"""

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture
def tcon(tmp_path, monkeypatch, capsys):
    """Run the command line in an empty folder. Gives its status, and what it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TCON_DEBUG", raising=False)

    def run(*words):
        capsys.readouterr()
        status = main([str(word) for word in words])
        printed = capsys.readouterr()
        return SimpleNamespace(status=status, out=printed.out, err=printed.err)

    return run


@pytest.fixture(scope="session")
def cocotb_make():
    """Run a plain cocotb Makefile in a folder, as its user would. Gives its status and output."""

    def run(folder, *words):
        path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
        variables = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "COCOTB"))}
        variables |= {"PATH": path, "COCOTB_RANDOM_SEED": "1", "OPENBLAS_NUM_THREADS": "1"}
        ran = subprocess.run(
            ["make", *map(str, words)],
            cwd=folder,
            env=variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
        return SimpleNamespace(status=ran.returncode, out=ran.stdout)

    return run


@pytest.fixture
def cocotb_project(tmp_path):
    """Make a user's folder with a plain Makefile, and packages that hide ours of the same names."""

    def make(source, module, text, own_packages=("tb", "models")):
        for name in own_packages:
            (tmp_path / name).mkdir()
            (tmp_path / name / "__init__.py").touch()
        tmp_path.joinpath(*module.split(".")).with_suffix(".py").write_text(text)
        (tmp_path / "Makefile").write_text(MAKEFILE.format(source=source, module=module))
        return tmp_path

    return make


@pytest.fixture(scope="session")
def damaged():
    """A strategy for a file with a few spans cut out, doubled or replaced."""
    marks = [b"", b"0", b"-1", b"9" * 30, b"1e999", b"nan", b"\xff", b"\n", b" ", b"x"]
    marks += [bytes([mark]) for mark in b'{}<>();,"#&=/@.']

    @st.composite
    def spoil(draw, whole):
        data = whole if isinstance(whole, bytes) else whole.encode()
        for _ in range(draw(st.integers(1, 3))):
            start = draw(st.integers(0, len(data)))
            end = start + draw(st.sampled_from([0, 1, 1, 2, 7, 40, 10_000]))
            data = data[:start] + draw(st.sampled_from([*marks, data[start:end] * 2])) + data[end:]
        return data

    return spoil
