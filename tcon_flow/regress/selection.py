"""Turns what the user asked for into jobs."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tb.catalog import FULL, SUITES, Case
from tcon_flow.files.cache import digest
from tcon_flow.generate import SETTINGS_FILE, verilog_for
from tcon_flow.regress.jobs import Job
from tcon_flow.simulators.sources import files_under
from tcon_spec.design import Design
from tcon_spec.errors import InputError, TconError
from tcon_spec.loading import settings_to_dict


@dataclass(frozen=True)
class Selection:
    suite: str = "ci"
    names: tuple[str, ...] = ()  # a whole name picks that case from any suite; a part filters
    seed: int = 1
    seeds: int = 1
    simulator: str | None = None
    coverage: bool = False
    waves: bool = False
    rtl: Path | None = None
    seconds: float | None = None

    @property
    def is_whole(self) -> bool:
        """Whether these are the tests that are meant to close coverage."""
        return self.suite != "smoke" and not self.names and not self.simulator

    def chosen(self, cases: list[Case]) -> list[Case]:
        wanted = {case.name for name in self.names or ("",) for case in self.matching(name, cases)}
        return _builds_first([case for case in cases if case.name in wanted])

    def jobs(self, cases: list[Case]) -> list[Job]:
        chosen = self.chosen(cases)
        return [
            self._job(case, seed)
            for seed in range(self.seed, self.seed + self.seeds)
            for case in chosen
            if case.seeded or seed == self.seed
        ]

    def matching(self, name: str, cases: list[Case]) -> list[Case]:
        suites = SUITES[: SUITES.index(self.suite) + 1]
        found = [case for case in cases if name in (case.name, case.test)] or [
            case for case in cases if case.suite in suites and name in case.name
        ]
        return [case for case in found if self._can_run(case)]

    def _can_run(self, case: Case) -> bool:
        if self.simulator not in (None, *case.simulators):
            return False
        return self.rtl is None or _settings_text(case.design(self.seed)) == self._built

    @cached_property
    def _built(self) -> str:
        """The settings that the Verilog in --rtl was made from; only their tests can pass on it."""
        assert self.rtl is not None
        try:
            return json.dumps(json.loads((self.rtl / SETTINGS_FILE).read_bytes()), sort_keys=True)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--rtl {self.rtl}: it needs the {SETTINGS_FILE} that came with the Verilog"
            ) from error

    def _job(self, case: Case, seed: int) -> Job:
        offered = [self.simulator] if self.simulator else list(case.simulators)
        counting = sorted(set(offered) - {"icarus"})  # the compiled driver first
        coverage = self.coverage and bool(counting) and runs_on_full(case, seed)
        simulator = (counting if coverage else offered)[0]
        seconds = self.seconds or case.seconds
        return Job(case.address, seed, simulator, seconds, self.rtl, self.waves, coverage)


def runs_on_full(case: Case, seed: int) -> bool:
    """Whether the Verilog under test is that of the shared design, or a part of it."""
    design = case.design(seed)
    if design == FULL or case.top is None:
        return design == FULL
    try:
        return (
            len({digest(files_under(verilog_for(each), case.top)) for each in (FULL, design)}) == 1
        )
    except TconError:  # one of the two has no such module, or the job will report the cause
        return False


def _settings_text(design: Design) -> str:
    return json.dumps(settings_to_dict(design.settings), sort_keys=True)


def _builds_first(cases: list[Case]) -> list[Case]:
    """One test starts the long build, and the block tests keep the other cores busy meanwhile."""
    whole = [case for case in cases if case.top is None]
    first = [case for case in whole if case.source is FULL and case.simulators[0] == "compiled"][:1]
    return first + [case for case in cases if case.top] + [c for c in whole if c not in first]
