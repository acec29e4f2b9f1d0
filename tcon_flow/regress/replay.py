"""The command that runs one job again, with waves."""

import os
import shlex
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from tb.catalog import TESTS
from tb.user_tests import path_of
from tcon_flow.regress.jobs import Result


@dataclass(frozen=True)
class Replay:
    out: Path  # the regression's own folder, which a replay must leave alone
    options: tuple[str, ...] = ()  # those of the build and the simulator

    def command(self, result: Result) -> str:
        """A crash or a hang has no known time, so it needs the waves of the whole run."""
        job, waves = result.job, "--waves" if result.time_ps is None else "--failure-waves"
        words = [*_program(), "-k", job.name, "--seed", str(job.seed)]
        words += ["--simulator", job.simulator, waves]
        module = job.address.partition(":")[0]
        package = module.rpartition(".")[0] or module
        words += ["--tests", str(path_of(module) or package)] * (package != TESTS)
        words += self.options
        out = self.out if self.out.name == "replay" else self.out / "replay"
        return shlex.join([*words, "--out", str(out)])


def _program() -> list[str]:
    """As short as will work in the user's shell, where the environment may not be activated."""
    tcon = Path(sys.executable).with_name("tcon")
    if shutil.which("tcon") == str(tcon) or not tcon.exists():
        return ["tcon", "regress"]
    return [os.path.relpath(tcon) if tcon.is_relative_to(Path.cwd()) else str(tcon), "regress"]
