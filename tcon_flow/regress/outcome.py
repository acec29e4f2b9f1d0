"""What a regression found, and its verdict."""

import json
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from scoreboards.base import Compared
from scoreboards.skips import mostly_skipped
from tb.catalog import TESTS
from tb.plan import Section
from tcon_flow.coverage.merged import Coverage
from tcon_flow.files.cache import digest
from tcon_flow.regress.jobs import JobKey, Result
from tcon_flow.regress.replay import Replay
from tcon_flow.regress.selection import Selection
from tcon_spec import __version__
from tcon_spec.errors import TconError, ToolError
from tcon_spec.loading import settings_to_dict

_SUMMARY_VERSION = 1


@dataclass
class Outcome:
    selection: Selection
    replay: Replay
    plan: list[Section] = field(default_factory=list)
    known_tests: set[str] = field(default_factory=set)  # of every suite
    faults: list[str] = field(default_factory=list)  # of the testbench, such as a gap in the plan
    not_applicable: dict[str, str] = field(default_factory=dict)  # each case's reason
    called_for: frozenset[str] = frozenset()  # the scoreboards that must compare something
    checksums: dict[str, str] = field(default_factory=dict)  # of a user's build, by file
    coverage: Coverage | None = None
    seconds: float = 0.0
    planned: set[JobKey] = field(default_factory=set)  # the jobs of all the shards
    tests: str = TESTS  # their package
    sources: str = ""  # a digest of the generator, the testbench and the tests
    _results: list[Result] = field(default_factory=list)

    def add(self, result: Result) -> None:
        """Merge its counts, and let go of them and of its files: a nightly run has thousands."""
        if self.coverage:
            self.coverage.add_functional(result.functional)
            if result.code:
                self.coverage.code.add(result.code)
        result.fingerprint = digest(
            [json.dumps([result.cause, result.comparisons, result.functional], sort_keys=True)]
        )
        result.functional, result.code, result.files = {}, None, dict.fromkeys(result.files, b"")
        self.keep(result)

    def keep(self, result: Result) -> None:
        """Take a result that another outcome has added. Its coverage comes separately."""
        self._results.append(result)

    @property
    def unfinished(self) -> set[JobKey]:
        return self.selection.share(self.planned) - {result.job.key for result in self._results}

    @property
    def verdict(self) -> str:
        return "incomplete" if self.unfinished else "failed" if self.exit_status else "passed"

    @property
    def results(self) -> list[Result]:
        return sorted(self._results, key=lambda result: (result.job.name, result.job.seed))

    @property
    def failures(self) -> list[Result]:
        return [result for result in self.results if result.failure]

    def causes(self) -> dict[str, list[Result]]:
        """First those of the smallest blocks tested alone, then those of the commonest suspect.

        In each group, the quickest to replay comes first.
        """
        groups: dict[str, list[Result]] = {}
        for result in sorted(self.failures, key=lambda result: result.seconds):
            groups.setdefault(result.cause, []).append(result)
        votes = Counter(result.suspect for result in self.failures if result.suspect)

        def rank(cause: str) -> tuple[float, int, int, str]:
            first = groups[cause][0]
            size = first.isolated_to or math.inf
            return size, -votes[first.suspect or ""], -len(groups[cause]), cause

        return {cause: groups[cause] for cause in sorted(groups, key=rank)}

    def problems(self) -> list[str]:
        """What fails the regression, besides its failed tests."""
        if left := len(self.unfinished):
            total = left + len(self._results)
            return [f"incomplete: {left:,} of {total:,} jobs have no result", *self.faults]
        problems = self.faults + ["no test ran"] * (not (self._results or self.planned))
        silent = sorted(self.called_for - self.comparisons().keys()) * self.is_whole_suite
        problems += [f"the check `{name}` compared nothing, in any test" for name in silent]
        problems += self.mostly_skipped()
        if self.coverage and self.selection.is_whole:
            problems += self.coverage.shortfalls()
        return problems

    def comparisons(self) -> Counter[str]:
        return _total(result.comparisons for result in self._results)

    def compared(self) -> Compared:
        return Compared(**_total(result.compared for result in self._results))

    def frames(self) -> dict[str, int]:
        """Those that the top-level testbench sent."""
        counts = _total(result.frames for result in self._results)
        return {name: counts[name] for name in ("total", "not_fully_checked")}

    def frames_text(self) -> str:
        total, partly = self.frames().values()
        return (
            f"{partly:,} of {total:,} frames ({partly / total:.1%}) were not fully checked"
            if total
            else ""
        )

    def performed(self) -> Counter[str]:
        return _total(result.performed for result in self._results)

    def skipped(self) -> Counter[str]:
        return _total(result.skipped for result in self._results)

    def algorithm_checks(self) -> Counter[str]:
        return _total(result.algorithm_checks for result in self._results)

    def mostly_skipped(self) -> list[str]:
        """Only a whole suite is judged: one test may well aim at the cause of a skip."""
        performed = self.performed()
        return [
            f"the check `{check}` has more skips ({count:,}) than runs ({performed[check]:,})"
            for check, count in mostly_skipped(self.skipped(), performed).items()
            if self.is_whole_suite
        ]

    @property
    def is_whole_suite(self) -> bool:
        return self.selection.is_a_suite and not (self.selection.shard or self.unfinished)

    @property
    def exit_status(self) -> int:
        if self.failures and all(result.tool_failed for result in self.failures):
            return ToolError.exit_status
        return TconError.exit_status if self.failures or self.problems() else 0

    def summary(self) -> dict[str, Any]:
        results, selection = self.results, self.selection
        return {
            "version": _SUMMARY_VERSION,
            "tool_version": __version__,
            "verdict": self.verdict,
            "unfinished": [{"name": name, "seed": seed} for name, seed in sorted(self.unfinished)],
            "shard": selection.shard and "{}/{}".format(*selection.shard),
            "passed": len(results) - len(self.failures),
            "failed": len(self.failures),
            "problems": self.problems(),
            "suite": selection.suite,
            "skip_slow": selection.skip_slow,
            "names": list(selection.names),
            "seed": selection.seed,
            "seeds": selection.seeds,
            "seconds": round(self.seconds, 1),
            "comparisons": self.comparisons(),
            "compared": asdict(self.compared()),
            "frames": self.frames(),
            "performed": self.performed(),
            "skipped": self.skipped(),
            "algorithm_checks": self.algorithm_checks(),
            "fingerprint": self.fingerprint,
            **self._build_summary(),
            **(self.coverage.summary() if self.coverage else {}),
            "causes": [
                {"cause": cause, "jobs": len(group), "replay": self.replay.command(group[0])}
                for cause, group in self.causes().items()
            ],
            "jobs": [self._job_summary(result) for result in results],
        }

    @property
    def fingerprint(self) -> str:
        """Equal for two runs whose jobs had the same verdicts, comparisons and cover counts."""
        return digest(f"{r.job.name} {r.job.seed} {r.fingerprint}" for r in self.results)

    def _build_summary(self) -> dict[str, Any]:
        if not (target := self.selection.target):
            return {}
        return {
            "build": {"title": target.title, "settings": settings_to_dict(target.build.settings)},
            "rtl": {"files": self.checksums},
            "not_applicable": self.not_applicable,
        }

    def _job_summary(self, result: Result) -> dict[str, Any]:
        job = result.job
        failure = {
            "failure": result.headline,
            "time_ps": result.time_ps,
            "suspect": result.suspect,
            "replay": self.replay.command(result),
        }
        return {
            "name": job.name,
            "seed": job.seed,
            "simulator": job.simulator,
            "passed": not result.failure,
            "seconds": round(result.seconds, 2),
            "cpu_seconds": round(result.cpu_seconds, 2),
            "comparisons": sum(result.comparisons.values()),
            "fingerprint": result.fingerprint,
            **(failure if result.failure else {}),
        }


def _total(counts: Iterable[Mapping[str, int]]) -> Counter[str]:
    """In the order of the names, without those that count 0."""
    total: Counter[str] = Counter()
    for each in counts:
        total.update(each)
    return +Counter(dict(sorted(total.items())))
