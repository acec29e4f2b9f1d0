"""Joins runs, such as the shards of one regression, into the outcome of a single run."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from tb.catalog import SUITES
from tcon_flow.coverage.merged import Coverage
from tcon_flow.regress.jobs import JobKey
from tcon_flow.regress.outcome import Outcome
from tcon_flow.regress.record import Record
from tcon_flow.regress.replay import Replay
from tcon_flow.regress.selection import Selection
from tcon_spec.errors import InputError


def merged(records: Sequence[Record], out: Path) -> Outcome:
    """A job that some run planned and none finished makes the outcome incomplete."""
    _check_alike(records)
    runs = [record.outcome for record in records]
    selection = _widest([run.selection for run in runs])
    first = next((run for run in runs if run.plan), runs[0])
    outcome = Outcome(selection, Replay(out, selection.options), first.plan, first.known_tests)
    outcome.checksums, outcome.tests, outcome.sources = first.checksums, first.tests, first.sources
    outcome.faults = list(dict.fromkeys(fault for run in runs for fault in run.faults))
    for run in runs:
        outcome.not_applicable |= run.not_applicable
        outcome.called_for |= run.called_for
        outcome.planned |= run.planned
        outcome.seconds += run.seconds
        for result in run.results:
            outcome.keep(result)
    if selection.coverage:
        build = selection.target.build if selection.target else None
        outcome.coverage = Coverage.of(records[0].folder / "coverage" / "rtl", build)
        for record in records:
            record.add_coverage_to(outcome.coverage)
    return outcome


def _check_alike(records: Sequence[Record]) -> None:
    def traits(run: Outcome) -> dict[str, object]:
        target = run.selection.target
        return {
            "are of different builds": (target and target.build.settings, run.checksums),
            "are of different tests, or different versions of myhdl-tcon": run.sources,
            "did not both have --coverage": run.selection.coverage,
        }

    owners: dict[JobKey, Record] = {}
    for record in records:
        for difference, trait in traits(record.outcome).items():
            if trait != traits(records[0].outcome)[difference]:
                raise InputError(f"{records[0].folder} and {record.folder} {difference}")
        for result in record.outcome.results:
            if (other := owners.setdefault(result.job.key, record)) is not record:
                raise InputError(
                    f"{other.folder} and {record.folder} both ran {result.job.name} on seed "
                    f"{result.job.seed}, which would count twice"
                )


def _widest(selections: list[Selection]) -> Selection:
    """The whole-suite rules apply if any run was of a whole suite, or was a shard of one."""
    parts = [replace(each, shard=None) for each in selections]
    widest = max(parts, key=lambda each: (each.is_whole, not each.names, SUITES.index(each.suite)))
    names = dict.fromkeys(name for each in parts for name in each.names if widest.names)
    first, end = min(each.seed for each in parts), max(each.seed + each.seeds for each in parts)
    return replace(widest, names=tuple(names), seed=first, seeds=end - first)
