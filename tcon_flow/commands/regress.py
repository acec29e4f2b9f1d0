"""The command line of `tcon regress`."""

import argparse
import time
from contextlib import closing

from scoreboards.chip.called_for import checks_called_for
from tb.catalog import TESTS, Case
from tb.plan import PLAN_FOLDER, plan_problems, read_plan
from tcon_flow.coverage.merged import Coverage, functional_bins
from tcon_flow.files.output import exclusive
from tcon_flow.options.regress import add_regress_arguments, selection_from
from tcon_flow.regress.console import print_outcome, print_progress
from tcon_flow.regress.discovery import find_cases, sources_digest
from tcon_flow.regress.farm import run_on_dask
from tcon_flow.regress.jobs import Job
from tcon_flow.regress.local import run_locally
from tcon_flow.regress.outcome import Outcome
from tcon_flow.regress.replay import Replay
from tcon_flow.regress.reports import prepare_folder, write_reports
from tcon_flow.regress.rerun import Rerun


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_regress_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    started = time.monotonic()
    selection, tests, rerun = selection_from(arguments), arguments.tests, None
    if arguments.rerun_failed:
        rerun = Rerun.of(arguments.out, selection, tests)
        selection, tests = rerun.selection, rerun.tests
    cases, broken = find_cases(tests, selection)
    outcome = Outcome(selection, Replay(arguments.out, selection.options), faults=broken)
    outcome.tests, outcome.sources = tests, sources_digest(tests)
    outcome.not_applicable = selection.not_applicable(cases)
    jobs = selection.jobs(cases)
    outcome.planned = {job.key for job in jobs}
    share = outcome.unfinished
    jobs = [job for job in jobs if job.key in share]
    if arguments.list:
        listed = [job for job in jobs if not rerun or job.key in rerun.wanted]
        print("\n".join(f"{job.name}  (seed {job.seed}, {job.simulator})" for job in listed))
        return 0
    _add_goals(arguments, cases, outcome)
    if rerun:
        jobs = rerun.carry_over(outcome, jobs)
    with exclusive(arguments.out):
        _run_jobs(jobs, arguments, outcome, started)
    print_outcome(outcome, arguments.out)
    return outcome.exit_status


def _add_goals(arguments: argparse.Namespace, cases: list[Case], outcome: Outcome) -> None:
    selection, target = outcome.selection, outcome.selection.target
    folder = arguments.plan or (PLAN_FOLDER if outcome.tests == TESTS else None)
    if folder and not selection.names and (arguments.plan or any(folder.glob("*.toml"))):
        outcome.plan = read_plan(folder)
        tests = outcome.known_tests = {case.test for case in cases}
        outcome.faults += plan_problems(outcome.plan, tests, functional_bins())
    if selection.is_a_suite and outcome.tests == TESTS:
        outcome.called_for = checks_called_for(selection.measured.build)
    if selection.coverage:
        outcome.coverage = Coverage.of(selection.measured.rtl, target.build if target else None)
    if target:
        outcome.checksums = target.checksums()


def _run_jobs(
    jobs: list[Job], arguments: argparse.Namespace, outcome: Outcome, started: float
) -> None:
    address = arguments.scheduler
    # Connecting comes first, so that a wrong address does not cost the last report.
    results = run_on_dask(jobs, address) if address else run_locally(jobs, arguments.jobs)
    kept = {
        name: (arguments.out / name).read_bytes()
        for result in outcome.results
        for name in (f"{result.job.folder}/{file}" for file in result.files)
        if (arguments.out / name).is_file()
    }
    folder = prepare_folder(arguments.out)
    try:
        with closing(results):
            for name, content in kept.items():
                folder.write(name, content)
            for done, result in enumerate(results, 1):
                for name, content in result.files.items():
                    folder.write(f"{result.job.folder}/{name}", content)
                outcome.add(result)
                print_progress(result, done, len(jobs))
    finally:  # an interrupted run reports what has finished
        outcome.seconds = time.monotonic() - started
        target = outcome.selection.target
        if target and target.checksums() != outcome.checksums:
            outcome.faults.append("the Verilog changed while it was being tested")
        write_reports(outcome, folder)
