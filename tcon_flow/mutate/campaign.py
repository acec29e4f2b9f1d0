"""Runs tests against one mutant until one kills it, best kill rate per CPU second first."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tb.catalog import find
from tcon_flow.mutate.forks import ForkingRunners
from tcon_flow.mutate.mutants import Mutant
from tcon_flow.mutate.proof import is_proved_equivalent
from tcon_flow.mutate.result_cache import recall, recall_or_run
from tcon_flow.regress.jobs import Job, Result
from tcon_flow.simulators.sources import modules_under
from tcon_spec.errors import ToolError

# The prior probability that a test kills a mutant that it activates: for a block test of the
# module, for a test that targets it, and for any other. The prior weighs as much as _TRIALS runs.
_BLOCK_TEST, _TARGETED, _ANY = 0.6, 0.3, 0.03
_TRIALS = 3
_OVERHEAD_SECONDS = 0.05
_SECONDS_BEFORE_PROOF = 3


@dataclass(frozen=True)
class Finding:
    mutant: Mutant
    state: str  # one of score.STATES
    detail: str  # the killing test and its message, the waiver, or why it survived
    tests_run: int
    cpu_seconds: float


class Campaign:
    def __init__(
        self,
        rtl: Path,
        mutants: Sequence[Mutant],
        clean: Sequence[Result],
        waivers: Mapping[str, str],
        effort: float,
        hints: Mapping[str, str],
    ) -> None:
        """`clean` are the tests that passed on the instrumented Verilog with no mutant enabled."""
        self.runners = ForkingRunners()
        self._rtl, self._clean, self._waivers, self._effort = rtl, clean, waivers, effort
        self._hints = hints
        self._numbers = {mutant.name: number for number, mutant in enumerate(mutants)}
        self._kills: Counter[tuple[str, str]] = Counter()
        self._trials: Counter[tuple[str, str]] = Counter()

    def try_mutant(self, mutant: Mutant) -> Finding:
        """A waived mutant still runs against the best tests, which may refute the waiver."""
        tests = self._tests_for(mutant)
        spent, done, trouble = 0.0, 0, ""
        at_first = min(_SECONDS_BEFORE_PROOF, self._effort)
        for budget, is_last in ((at_first, False), (self._effort, True)):
            while done < len(tests) and spent < budget:
                result = self._run(tests[done], mutant)
                spent, done = spent + (result.cpu_seconds or tests[done].cpu_seconds), done + 1
                self._trials[mutant.module, result.job.name] += 1
                if result.failure:
                    self._kills[mutant.module, result.job.name] += 1
                    detail = f"{result.job.name}: {result.headline}"
                    return Finding(mutant, "caught", detail, done, spent)
            if mutant.name in self._waivers:
                return Finding(mutant, "reasoned", self._waivers[mutant.name], done, spent)
            try:
                if is_proved_equivalent(mutant, self._rtl, thorough=is_last):
                    return Finding(mutant, "proved", "no output of its module changes", done, spent)
            except ToolError as error:  # one failed proof must not end the whole run
                trouble = f"; the equivalence proof failed, since {error}"
            # A slow block test of the module is now a better bet than many quick tests.
            tests[done:] = sorted(
                tests[done:], key=lambda clean: find(clean.job.address).top != mutant.module
            )
        detail = f"passed {done} of the {len(tests)} tests that activate it"
        detail = detail if tests else "no test activates it"
        return Finding(mutant, "survived", detail + trouble, done, spent)

    def _run(self, clean: Result, mutant: Mutant) -> Result:
        result = recall_or_run(self._job(clean, mutant), self.runners.run)
        if result.tool_failed:
            raise ToolError(f"{result.job.name}, on {mutant.name}: {result.failure}")
        return result

    def _job(self, clean: Result, mutant: Mutant) -> Job:
        # The limit is on CPU time, so that a busy machine is not mistaken for a design that hangs.
        limit = round(3 * clean.cpu_seconds) + 3
        plusargs = (f"+fault={self._numbers[mutant.name]}",)
        return replace(clean.job, plusargs=plusargs, cpu_limit=limit)

    def _tests_for(self, mutant: Mutant) -> list[Result]:
        def priority(clean: Result) -> float:
            known = recall(self._job(clean, mutant))
            if (known and known.failure) or self._hints.get(mutant.name) == clean.job.name:
                return math.inf
            pair = mutant.module, clean.job.name
            kills = self._kills[pair] + _TRIALS * self._chance(clean, mutant.module)
            chance = kills / (self._trials[pair] + _TRIALS)
            return chance / (clean.cpu_seconds + _OVERHEAD_SECONDS)

        number = self._numbers[mutant.name]
        return sorted((c for c in self._clean if number in c.reached), key=priority, reverse=True)

    def _chance(self, clean: Result, module: str) -> float:
        case, chance = find(clean.job.address), _ANY
        if case.top == module:
            return _BLOCK_TEST
        for aim in filter(None, (case.top, *case.modules)):
            if f"{module}_".startswith(f"{aim}_"):
                return _TARGETED
            if module in (below := modules_under(self._rtl, aim)):
                chance += _TARGETED / len(below) ** 0.5
        return chance
