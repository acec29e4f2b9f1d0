"""`--against`: times one `tcon sim` on Icarus in this checkout and in another."""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from tcon_flow.simulators.tools import first_errors, run_logged
from tcon_spec.errors import InputError, ToolError

_THIS = Path(__file__).resolve().parents[2]
# Fills a checkout's Verilog cache, using only public names.
_GENERATE = """
from pathlib import Path
from tcon_flow.generate import generate
from tcon_spec.design import design_for
from tcon_spec.loading import load_settings
generate(design_for(load_settings({profile!r}), {size}), Path("rtl"))
"""


def require_checkout(folder: Path) -> None:
    if not (folder / "tcon_flow" / "__main__.py").is_file():
        raise InputError(f"--against {folder}: it is not a checkout, since it has no tcon_flow")


class CheckoutComparison:
    """The two run at once on one core, so whatever slows the machine slows both alike."""

    def __init__(
        self, other: Path, clip: str, profile: str, size: tuple[int, int], frames: int, place: Path
    ) -> None:
        self._roots, self._place = {"this": _THIS, "other": other.resolve()}, place
        self._command = [sys.executable, "-P", "-m", "tcon_flow", "sim", clip, "--simulator=icarus"]
        self._command += [
            f"--profile={profile}",
            "--size={}x{}".format(*size),
            f"--frames={frames}",
        ]
        for side, root in self._roots.items():
            (place / side).mkdir(parents=True)
            command = [sys.executable, "-P", "-c", _GENERATE.format(profile=profile, size=size)]
            if problem := run_logged(command, self._log(side), environment=_environment(root)):
                raise self._failure(side, problem)

    def cpu_seconds(self) -> dict[str, float]:
        """Of each side's whole command, with its simulator. Both must pass."""
        with ExitStack() as stack:
            processes = {side: self._start(side, stack) for side in self._roots}
            seconds = {}
            for side, process in processes.items():
                before = sum(os.times()[2:4])
                if status := process.wait():
                    raise self._failure(side, f"exited with status {status}")
                seconds[side] = round(sum(os.times()[2:4]) - before, 2)
        return seconds

    def _start(self, side: str, stack: ExitStack) -> subprocess.Popen[bytes]:
        with self._log(side).open("wb") as log:
            process = subprocess.Popen(
                [*self._command, f"--out={self._place / side / 'sim'}"],
                env=_environment(self._roots[side]),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        stack.enter_context(process)
        stack.callback(process.terminate)
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(process.pid, {max(os.sched_getaffinity(0))})
        return process

    def _log(self, side: str) -> Path:
        return self._place / side / "log.txt"

    def _failure(self, side: str, problem: str) -> ToolError:
        cause = first_errors(self._log(side))
        return ToolError(f"the checkout in {self._roots[side]} {problem}:\n{cause}")


def _environment(root: Path) -> dict[str, str]:
    return {**os.environ, "PYTHONPATH": str(root)}
