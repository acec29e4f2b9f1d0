"""A job and its result. Both are plain data, so that they can travel between machines."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias

from tcon_flow.coverage.counts import RunCounts
from tcon_flow.files.prefix import with_usual_names
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.simulation import Window
from tcon_spec.design import Design

JobKey: TypeAlias = tuple[str, int]  # the name and the seed
_FRAME = re.compile(r'File "(?:[^"]*/)?([^"/]+)", line \d+, in (\w+)')


@dataclass(frozen=True)
class Job:
    address: str  # of a tb.catalog.Case
    seed: int
    simulator: str
    seconds: float
    rtl: Path | None = None  # None: generate it
    waves: bool = False
    coverage: bool = False
    plusargs: tuple[str, ...] = ()
    cpu_limit: int | None = None  # seconds, for each of its processes
    build: Design | None = None  # None: the case's own design
    build_args: tuple[str, ...] = ()
    failure_waves: bool = False  # if it fails, run it again for the waves around that time
    window: Window | None = None  # of that second run

    def verilog(self, build: Design) -> Path:
        """The folder to compile, whose names start with `tcon` whatever the build's prefix."""
        return with_usual_names(self.rtl) if self.rtl else verilog_for(build)

    @property
    def key(self) -> JobKey:
        return self.name, self.seed

    @property
    def name(self) -> str:
        return self.address.partition(":")[2]

    @property
    def test(self) -> str:
        return self.name.partition("[")[0]

    @property
    def folder(self) -> str:
        """Where its log and waves are kept, under --out."""
        return "jobs/" + re.sub(r"[^\w.+=,-]+", "-", self.name).strip("-") + f"/seed{self.seed}"


@dataclass
class Result:
    job: Job
    failure: str | None = None
    tool_failed: bool = False  # so the hardware was never judged
    timed_out: bool = False
    time_ps: int | None = None  # of the failure, in the waves
    frame_ps: int | None = None  # the frame time just then
    suspect: str | None = None  # the module most likely at fault
    isolated_to: int | None = None  # for a block test, the number of modules that it ran
    seconds: float = 0.0  # not counting the build
    cpu_seconds: float = 0.0  # of a job that ran to its end, again without the build
    fingerprint: str = ""
    files: dict[str, bytes] = field(default_factory=dict)
    comparisons: dict[str, int] = field(default_factory=dict)  # by scoreboard
    compared: dict[str, int] = field(default_factory=dict)  # pixels, PWM periods and bus bytes
    frames: dict[str, int] = field(default_factory=dict)  # total, and not_fully_checked
    performed: dict[str, int] = field(default_factory=dict)  # by check, as in scoreboards/skips.py
    skipped: dict[str, int] = field(default_factory=dict)  # by check.reason
    algorithm_checks: dict[str, int] = field(default_factory=dict)  # comparisons, by check
    functional: dict[str, dict[str, int]] = field(default_factory=dict)
    reached: frozenset[int] = frozenset()  # the mutants that it could have caught
    code: RunCounts | None = None

    @property
    def headline(self) -> str:
        return (self.failure or "").partition("\n")[0][:300]

    @property
    def cause(self) -> str:
        """The failure without its numbers, which is the same for runs that one bug broke."""
        cause = re.sub(r"-?\b(0x[0-9a-fA-F]+|\d+(\.\d+)?)\b", "#", self.headline)
        frames = _FRAME.findall(self.failure or "")
        if frames and re.fullmatch(r"\w+(: assert .*)?", cause):  # says nothing of where
            cause += " in {1} ({0})".format(*frames[-1])
        return cause
