"""`--against`: times one command in this checkout and in another."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any, NamedTuple

from tcon_flow.simulators.tools import first_errors, run_logged
from tcon_spec.errors import InputError, ToolError

_THIS = Path(__file__).resolve().parents[2]
# Fills a checkout's Verilog cache for a `tcon sim`, using only public names.
_GENERATE = """
import sys
from pathlib import Path
from tcon_flow.generate import generate
from tcon_spec.design import design_for
from tcon_spec.loading import load_settings
generate(design_for(load_settings({profile!r}).changed(**{sections}), {size}), Path(sys.argv[1]))
"""


class Workload(NamedTuple):
    """A `tcon sim` on Icarus, with its Verilog cached. With no size, a hand-off with no cache."""

    figure: str
    profile: str
    sections: dict[str, dict[str, Any]]
    size: tuple[int, int] | None = None
    frames: int = 0

    def words(self, clip: str) -> list[str]:
        settings = [f"--profile={self.profile}"]
        for section, values in self.sections.items():
            settings += [f"--set={section}.{k}={json.dumps(v)}" for k, v in values.items()]
        if self.size is None:
            return ["handoff", *settings]
        size = "--size={}x{}".format(*self.size)
        return ["sim", clip, "--simulator=icarus", *settings, size, f"--frames={self.frames}"]


WORKLOADS = {
    "gamma": Workload("icarus_vs_other", "gamma-dimming", {}, (128, 72), 4),
    "zones": Workload(
        "zones_vs_other", "zone-dimming", {"zones": {"columns": 4, "rows": 3}}, (32, 18), 2
    ),
    "handoff": Workload(
        "handoff_vs_other",
        "zone-dimming",
        {
            "video": {"links": 4},
            "power": {"enabled": True},
            "frame_buffer": {"enabled": True, "base_address": 0},
        },
    ),
}


def require_checkout(folder: Path) -> None:
    if not (folder / "tcon_flow" / "__main__.py").is_file():
        raise InputError(f"--against {folder}: it is not a checkout, since it has no tcon_flow")


class CheckoutComparison:
    """The two run at once on one core, so whatever slows the machine slows both alike."""

    def __init__(self, other: Path, workload: Workload, clip: str, place: Path) -> None:
        self._roots, self._place = {"this": _THIS, "other": other.resolve()}, place
        self._command = [sys.executable, "-P", "-m", "tcon_flow", *workload.words(clip)]
        self._is_cached = workload.size is not None
        for side in self._roots:
            (place / side).mkdir(parents=True)
            if self._is_cached:
                self._generate(side, workload)

    def _generate(self, side: str, workload: Workload) -> None:
        program, out = _GENERATE.format(**workload._asdict()), str(self._place / side / "rtl")
        command, environment = [sys.executable, "-P", "-c", program, out], self._environment(side)
        if problem := run_logged(command, self._log(side), environment=environment):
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
                [*self._command, f"--out={self._place / side / 'out'}"],
                env=self._environment(side),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        stack.enter_context(process)
        stack.callback(process.terminate)
        if hasattr(os, "sched_setaffinity"):
            os.sched_setaffinity(process.pid, {max(os.sched_getaffinity(0))})
        return process

    def _environment(self, side: str) -> dict[str, str]:
        variables = {**os.environ, "PYTHONPATH": str(self._roots[side])}
        # cocotb would load this install's pytest plugin, which the other checkout may lack.
        variables["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
        if not self._is_cached:
            variables["TCON_CACHE"] = tempfile.mkdtemp(dir=self._place)
        return variables

    def _log(self, side: str) -> Path:
        return self._place / side / "log.txt"

    def _failure(self, side: str, problem: str) -> ToolError:
        cause = first_errors(self._log(side))
        return ToolError(f"the checkout in {self._roots[side]} {problem}:\n{cause}")
