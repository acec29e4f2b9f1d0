import subprocess
import zipfile
from pathlib import Path

import pytest

from tcon_flow.signoff.installs import build_wheel

ROOT = Path(__file__).parents[3]
PACKAGES = ["models", "rtl_gen", "scoreboards", "tb", "tcon_flow", "tcon_spec"]


@pytest.mark.slow
def test_the_wheel_holds_every_file_of_the_packages_and_the_pages_that_a_handoff_carries(tmp_path):
    tracked = subprocess.check_output(["git", "ls-files", *PACKAGES], cwd=ROOT, text=True).split()
    with zipfile.ZipFile(build_wheel(tmp_path)) as wheel:
        assert set(tracked) - set(wheel.namelist()) == set()
        page = wheel.read("tcon_flow/handoff/manual/ports.md")
    assert page == (ROOT / "docs" / "ports.md").read_bytes()
