"""Runs tests against one fault, the likeliest for their cost first, until one catches it."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from tb.catalog import find
from tcon_flow.mutate.faults import Fault
from tcon_flow.mutate.forks import ForkingRunners
from tcon_flow.mutate.proof import is_proved_equivalent
from tcon_flow.mutate.result_cache import recall, recall_or_run
from tcon_flow.regress.jobs import Job, Result
from tcon_flow.simulators.sources import modules_under
from tcon_spec.errors import ToolError

# The chance that a test catches a fault that it reaches: if it drives the module's own pins, if
# it aims at the module, and otherwise. It counts as so many trials, beside those of the run itself.
_AT_ITS_PINS, _AIMED, _ANY = 0.6, 0.3, 0.03
_TRIALS = 3
_OVERHEAD_SECONDS = 0.05
_SECONDS_BEFORE_PROOF = 3


@dataclass(frozen=True)
class Finding:
    fault: Fault
    state: str  # caught, proved, reasoned or survived
    detail: str  # the test and its message, the reason, or why nothing caught it
    tests_run: int
    cpu_seconds: float


class Campaign:
    def __init__(
        self,
        rtl: Path,
        faults: Sequence[Fault],
        clean: Sequence[Result],
        reasons: Mapping[str, str],
        effort: float,
        hints: Mapping[str, str],
    ) -> None:
        """`clean` are the tests that passed on the planted Verilog with no fault on."""
        self.runners = ForkingRunners()
        self._rtl, self._clean, self._reasons, self._effort = rtl, clean, reasons, effort
        self._hints = hints
        self._numbers = {fault.name: number for number, fault in enumerate(faults)}
        self._catches: Counter[tuple[str, str]] = Counter()
        self._trials: Counter[tuple[str, str]] = Counter()

    def try_fault(self, fault: Fault) -> Finding:
        """A fault with a written reason still meets its likeliest tests, which may refute it."""
        tests = self._tests_for(fault)
        spent, done, trouble = 0.0, 0, ""
        at_first = min(_SECONDS_BEFORE_PROOF, self._effort)
        for budget, is_last in ((at_first, False), (self._effort, True)):
            while done < len(tests) and spent < budget:
                result = self._run(tests[done], fault)
                spent, done = spent + (result.cpu_seconds or tests[done].cpu_seconds), done + 1
                self._trials[fault.module, result.job.name] += 1
                if result.failure:
                    self._catches[fault.module, result.job.name] += 1
                    detail = f"{result.job.name}: {result.headline}"
                    return Finding(fault, "caught", detail, done, spent)
            if fault.name in self._reasons:
                return Finding(fault, "reasoned", self._reasons[fault.name], done, spent)
            try:
                if is_proved_equivalent(fault, self._rtl, thorough=is_last):
                    return Finding(fault, "proved", "no output of its module changes", done, spent)
            except ToolError as error:  # one such module must not cost a whole run
                trouble = f"; no proof was made, since {error}"
            # A slow test at the module's own pins is now a better hope than many quick ones.
            tests[done:] = sorted(
                tests[done:], key=lambda clean: find(clean.job.address).top != fault.module
            )
        detail = f"passed {done} of the {len(tests)} tests that reach it"
        detail = detail if tests else "no test reaches it"
        return Finding(fault, "survived", detail + trouble, done, spent)

    def _run(self, clean: Result, fault: Fault) -> Result:
        result = recall_or_run(self._job(clean, fault), self.runners.run)
        if result.tool_failed:
            raise ToolError(f"{result.job.name}, on {fault.name}: {result.failure}")
        return result

    def _job(self, clean: Result, fault: Fault) -> Job:
        # Limited by CPU time, so that a busy machine does not pass for a design that hangs.
        limit = round(3 * clean.cpu_seconds) + 3
        plusargs = (f"+fault={self._numbers[fault.name]}",)
        return replace(clean.job, plusargs=plusargs, cpu_limit=limit)

    def _tests_for(self, fault: Fault) -> list[Result]:
        def worth(clean: Result) -> float:
            known = recall(self._job(clean, fault))
            if (known and known.failure) or self._hints.get(fault.name) == clean.job.name:
                return math.inf
            pair = fault.module, clean.job.name
            caught = self._catches[pair] + _TRIALS * self._chance(clean, fault.module)
            chance = caught / (self._trials[pair] + _TRIALS)
            return chance / (clean.cpu_seconds + _OVERHEAD_SECONDS)

        number = self._numbers[fault.name]
        return sorted((c for c in self._clean if number in c.reached), key=worth, reverse=True)

    def _chance(self, clean: Result, module: str) -> float:
        case, chance = find(clean.job.address), _ANY
        if case.top == module:
            return _AT_ITS_PINS
        for aim in filter(None, (case.top, *case.modules)):
            if f"{module}_".startswith(f"{aim}_"):
                return _AIMED
            if module in (below := modules_under(self._rtl, aim)):
                chance += _AIMED / len(below) ** 0.5
        return chance
