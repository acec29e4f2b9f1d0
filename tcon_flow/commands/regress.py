"""The command line of `tcon regress`."""

import argparse
import json
import time
from contextlib import closing

from scoreboards.chip.called_for import checks_called_for
from tb.catalog import SIMULATORS, SUITES, TESTS, Case
from tb.plan import PLAN_FOLDER, plan_problems, read_plan
from tcon_flow.coverage.annotated import write_annotated
from tcon_flow.coverage.merged import Coverage, functional_bins
from tcon_flow.files.output import OutputFolder, exclusive
from tcon_flow.options.common import user_path
from tcon_flow.options.tests import add_build_arguments, add_shared_arguments, between, target_from
from tcon_flow.regress.console import print_outcome, print_progress
from tcon_flow.regress.discovery import find_cases
from tcon_flow.regress.evidence import read_evidence
from tcon_flow.regress.farm import run_on_dask
from tcon_flow.regress.jobs import Job
from tcon_flow.regress.junit import junit_xml
from tcon_flow.regress.local import run_locally
from tcon_flow.regress.outcome import Outcome
from tcon_flow.regress.page import index_page
from tcon_flow.regress.replay import Replay
from tcon_flow.regress.selection import Selection
from tcon_spec.errors import InputError

_REPORTS = ("junit.xml", "index.html", "summary.json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--suite", choices=SUITES, default="ci", help="each holds those before it (ci)")
    add("--skip-slow", action="store_true", help="leave out the slowest tests, as `make test` does")
    add("--seeds", type=between(1, 10_000), default=1, metavar="N", help="seeds to run (1)")
    add("--simulator", choices=("auto", *SIMULATORS), default="auto", help="(each test's usual)")
    add("--coverage", action="store_true", help="merge functional, line, branch and toggle")
    add("--waves", action="store_true", help="keep each job's waves and log")
    add("--time-limit", type=between(1, 10**6), metavar="S", help="for each job (each test's own)")
    add("--scheduler", metavar="ADDRESS", help="send the jobs to Dask, as tcp://HOST:PORT")
    add("--plan", type=user_path, metavar="DIR", help="the test plan that goes with --tests")
    add("--list", action="store_true", help="print the jobs, and run none")
    add_shared_arguments(parser, "regress")
    add_build_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    started = time.monotonic()
    selection = _selection(arguments)
    cases, broken = find_cases(arguments.tests, selection)
    target = selection.target
    replay = Replay(arguments.out, target.options if target else ())
    outcome = Outcome(selection, replay, faults=broken)
    outcome.not_applicable = selection.not_applicable(cases)
    jobs = selection.jobs(cases)
    if arguments.list:
        print("\n".join(f"{job.name}  (seed {job.seed}, {job.simulator})" for job in jobs))
        return 0
    _check_plan(arguments, cases, outcome)
    if outcome.is_whole_suite and arguments.tests == TESTS:
        outcome.called_for = checks_called_for(selection.measured.build)
    if selection.coverage:
        outcome.coverage = Coverage.of(selection.measured.rtl, target.build if target else None)
    if target:
        outcome.checksums = target.checksums()
    with exclusive(arguments.out):
        _run_jobs(jobs, arguments, outcome, started)
    print_outcome(outcome, arguments.out)
    return outcome.exit_status


def _run_jobs(
    jobs: list[Job], arguments: argparse.Namespace, outcome: Outcome, started: float
) -> None:
    address = arguments.scheduler
    # Connecting comes first, so that a wrong address does not cost the last report.
    results = run_on_dask(jobs, address) if address else run_locally(jobs, arguments.jobs)
    with closing(results):
        folder = OutputFolder.prepare(arguments.out, names=_REPORTS, owner="regress")
        for done, result in enumerate(results, 1):
            for name, content in result.files.items():
                folder.write(f"{result.job.folder}/{name}", content)
            outcome.add(result)
            print_progress(result, done, len(jobs))
    outcome.seconds = time.monotonic() - started
    target = outcome.selection.target
    if target and target.checksums() != outcome.checksums:
        outcome.faults.append("the Verilog changed while it was being tested")
    if outcome.coverage:
        write_annotated(outcome.coverage.code, folder)
    evidence = read_evidence(arguments.out, target.rtl if target else None)
    folder.write("index.html", index_page(outcome, evidence))
    folder.write("junit.xml", junit_xml(outcome))
    folder.write("summary.json", json.dumps(outcome.summary(), indent=1) + "\n")


def _selection(arguments: argparse.Namespace) -> Selection:
    if arguments.coverage and arguments.simulator == "icarus":
        raise InputError("--coverage needs Verilator, since Icarus counts none; drop --simulator")
    return Selection(
        arguments.suite,
        tuple(arguments.names),
        arguments.seed,
        arguments.seeds,
        None if arguments.simulator == "auto" else arguments.simulator,
        arguments.coverage,
        arguments.waves,
        target_from(arguments),
        arguments.time_limit,
        arguments.skip_slow,
    )


def _check_plan(arguments: argparse.Namespace, cases: list[Case], outcome: Outcome) -> None:
    folder = arguments.plan or (PLAN_FOLDER if arguments.tests == TESTS else None)
    if folder and not outcome.selection.names and (arguments.plan or any(folder.glob("*.toml"))):
        outcome.plan = read_plan(folder)
        tests = outcome.known_tests = {case.test for case in cases}
        outcome.faults += plan_problems(outcome.plan, tests, functional_bins())
