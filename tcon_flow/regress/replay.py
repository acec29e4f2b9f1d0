"""The command that runs one job again, with waves."""

import os
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from tb.catalog import TESTS
from tcon_flow.regress.jobs import Job


@dataclass(frozen=True)
class Replay:
    out: Path  # the regression's own folder, which a replay must leave alone
    build_options: tuple[str, ...] = ()

    def command(self, job: Job) -> str:
        words = [*_program(), "-k", job.name, "--seed", str(job.seed)]
        words += ["--simulator", job.simulator, "--waves"]
        package = job.address.partition(":")[0].rpartition(".")[0]
        words += ["--tests", package] * (package != TESTS)
        words += self.build_options
        out = self.out if self.out.name == "replay" else self.out / "replay"
        return shlex.join([*words, "--out", str(out)])


def _program() -> list[str]:
    """As short as will work in the user's shell, where the environment may not be activated."""
    tcon = Path(sys.executable).with_name("tcon")
    if shutil.which("tcon") == str(tcon) or not tcon.exists():
        return ["tcon", "regress"]
    return [os.path.relpath(tcon) if tcon.is_relative_to(Path.cwd()) else str(tcon), "regress"]
