import json
import os
from dataclasses import dataclass
from pathlib import Path

import pytest

from tcon_flow.cli import main

collect_ignore = ["benches"]
BENCHES = Path(__file__).with_name("benches")


@dataclass
class Run:
    status: int
    out: Path

    @property
    def summary(self):
        return json.loads((self.out / "summary.json").read_text())

    @property
    def page(self):
        return (self.out / "index.html").read_text()


@pytest.fixture(scope="module")
def tcon(tmp_path_factory):
    """Runs a command on one of the packages in benches/."""

    def run(command, package, *words, out=None):
        out = out or tmp_path_factory.mktemp("run") / command
        words = [command, "--tests", package, "-j", "1", "--out", out, *words]
        return Run(main(list(map(str, words))), out)

    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(BENCHES)
        patch.setenv("PYTHONPATH", str(BENCHES), prepend=os.pathsep)
        yield run
