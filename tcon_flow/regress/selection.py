"""Turns what the user asked for into jobs."""

from dataclasses import dataclass

from tb.catalog import FULL, SIMULATORS, SUITES, Case
from tcon_flow.files.cache import digest
from tcon_flow.generate import verilog_for
from tcon_flow.regress.jobs import Job, JobKey
from tcon_flow.regress.target import SHARED, Target
from tcon_flow.simulators.sources import files_under
from tcon_spec.errors import TconError


@dataclass(frozen=True)
class Selection:
    suite: str = "ci"
    names: tuple[str, ...] = ()  # a whole name picks that case from any suite; a part filters
    seed: int = 1
    seeds: int = 1
    simulator: str | None = None
    coverage: bool = False
    waves: bool = False
    target: Target | None = None  # None: each test runs on the design that it names
    seconds: float | None = None
    skip_slow: bool = False
    shard: tuple[int, int] | None = None  # its number, from 1, and how many there are
    failure_waves: bool = False
    build_args: tuple[str, ...] = ()
    sim_args: tuple[str, ...] = ()

    @property
    def is_a_suite(self) -> bool:
        """Whether it is all of `ci` or `nightly`, but for its slow tests and other shards."""
        return self.suite != "smoke" and not (self.names or self.simulator)

    @property
    def is_whole(self) -> bool:
        """Whether these are the tests that are meant to close coverage."""
        return self.is_a_suite and not (self.skip_slow or self.shard)

    @property
    def options(self) -> tuple[str, ...]:
        """Those that a job's replay needs."""
        passed = [f"--build-arg={word}" for word in self.build_args]
        passed += [f"--sim-arg={word}" for word in self.sim_args]
        return (*(self.target.options if self.target else ()), *passed)

    def share(self, planned: set[JobKey]) -> set[JobKey]:
        """The jobs are dealt out in the order of their names, since neighbours cost alike."""
        number, count = self.shard or (1, 1)
        return set(sorted(planned)[number - 1 :: count])

    def can_simulate(self, case: Case) -> bool:
        """Another event-driven simulator stands in for Icarus."""
        name = (self.simulator or "").removeprefix("cocotb:")
        return not name or (name if name in SIMULATORS else "icarus") in case.simulators

    @property
    def measured(self) -> Target:
        """The build that coverage and mutation testing measure."""
        return self.target or SHARED

    def chosen(self, cases: list[Case]) -> list[Case]:
        return _builds_first([case for case in self._asked_for(cases) if not self.obstacle(case)])

    def not_applicable(self, cases: list[Case]) -> dict[str, str]:
        """The cases that were asked for and that the target cannot run, each with the reason."""
        return {case.name: why for case in self._asked_for(cases) if (why := self.obstacle(case))}

    def jobs(self, cases: list[Case]) -> list[Job]:
        chosen = self.chosen(cases)
        return [
            self.job(case, seed)
            for seed in range(self.seed, self.seed + self.seeds)
            for case in chosen
            if case.seeded or seed == self.seed
        ]

    def matching(self, name: str, cases: list[Case]) -> list[Case]:
        """Whether or not they apply to the target."""
        suites = SUITES[: SUITES.index(self.suite) + 1]
        cases = [member for case in cases for member in self.members(case, name)]
        found = [case for case in cases if name in (case.name, case.test)] or [
            case
            for case in cases
            if case.suite in suites and name in case.name and not (case.slow and self.skip_slow)
        ]
        return [case for case in found if self.can_simulate(case)]

    def obstacle(self, case: Case) -> str | None:
        if self.target:
            return self.target.obstacle(case, self.seed)
        unmet = case.is_portable and not all(need.is_met(FULL) for need in case.needs)
        return SHARED.obstacle(case, self.seed) if unmet else None

    def measures(self, case: Case, seed: int) -> bool:
        """Whether the Verilog under test is that of the measured build, or a part of it."""
        if self.target is None:
            return runs_on_full(case, seed)
        return case.top is None or case.top in self.target.under_the_top

    def _asked_for(self, cases: list[Case]) -> list[Case]:
        found = {c.address: c for name in self.names or ("",) for c in self.matching(name, cases)}
        return [found[address] for address in sorted(found)]

    def members(self, case: Case, name: str = "") -> list[Case]:
        """Listing a family's modules takes a conversion, so only one that may be wanted is."""
        if not (case.is_family and (name in case.test or name.startswith(case.test))):
            return [case] * (not case.is_family)
        files = sorted(self.measured.rtl.glob(f"{case.top}.v"))
        return [case.member(file.stem) for file in files] or [case]

    def job(self, case: Case, seed: int) -> Job:
        offered = [self.simulator] if self.simulator else list(case.simulators)
        counting = sorted(set(offered) - {"icarus"})  # the compiled driver first
        coverage = self.coverage and bool(counting) and self.measures(case, seed)
        simulator = (counting if coverage else offered)[0]
        seconds = self.seconds or case.seconds
        rtl, build = (self.target.folder, self.target.build) if self.target else (None, None)
        return Job(
            *(case.address, seed, simulator, seconds, rtl, self.waves, coverage, self.sim_args),
            build=build,
            build_args=self.build_args,
            failure_waves=self.failure_waves,
        )


def runs_on_full(case: Case, seed: int) -> bool:
    """Whether the Verilog under test is that of the default regression build, or a part of it."""
    design = case.design(seed)
    if design == FULL or case.top is None:
        return design == FULL
    try:
        return (
            len({digest(files_under(verilog_for(each), case.top)) for each in (FULL, design)}) == 1
        )
    except TconError:  # one of the two has no such module, or the job will report the cause
        return False


def _builds_first(cases: list[Case]) -> list[Case]:
    """One test starts the long build, and the block tests keep the other cores busy meanwhile.

    Tests at the build's true size may be by far the longest, so they do not come last.
    """
    whole = sorted(
        (case for case in cases if case.top is None), key=lambda case: not case.true_size
    )
    first = [case for case in whole if case.is_portable and case.simulators[0] == "compiled"][:1]
    return first + [case for case in cases if case.top] + [c for c in whole if c not in first]
