"""The command line of `tcon mutate`."""

import argparse
from collections.abc import Sequence
from contextlib import closing
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

from tqdm import tqdm

from tb.catalog import SUITES
from tcon_flow.files.output import OutputFolder, exclusive
from tcon_flow.mutate.campaign import Campaign, Finding
from tcon_flow.mutate.faults import KINDS, Fault, faults_in
from tcon_flow.mutate.forks import ForkingRunners
from tcon_flow.mutate.planting import plant
from tcon_flow.mutate.reasons import is_as_generated, reasons_for
from tcon_flow.mutate.result_cache import recall_or_run
from tcon_flow.mutate.sample import draw
from tcon_flow.mutate.score import GOAL, LEAST_FAULTS, REPORTS, Score, last_catches
from tcon_flow.options.tests import add_build_arguments, add_shared_arguments, between, target_from
from tcon_flow.regress.discovery import find_cases
from tcon_flow.regress.jobs import Job, Result
from tcon_flow.regress.selection import Selection
from tcon_flow.simulators.sources import files_under, modules_under
from tcon_spec.errors import InputError, TconError, ToolError

_NO_REASONS = (
    "This Verilog is not what its settings generate today, so no written reason excuses a fault."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    count = between(1, 10**6)
    add("--faults", type=count, default=LEAST_FAULTS, metavar="N", help="how many (%(default)s)")
    add(
        "--module",
        action="append",
        metavar="NAME",
        help="draw only from these; * and ? work; may be repeated",
    )
    add("--kind", choices=KINDS, action="append", help="draw only these; may be repeated")
    add("--fault", action="append", default=[], metavar="NAME", help="only this; may be repeated")
    add("--suite", choices=SUITES, default="ci", help="whose tests meet the faults (ci)")
    add(
        "--effort",
        type=count,
        default=60,
        metavar="S",
        help="CPU seconds of tests after which a fault counts as a survivor (%(default)s)",
    )
    add("--list", action="store_true", help="print the faults, and run nothing")
    add_shared_arguments(parser, "mutate")
    add_build_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    names, own = tuple(arguments.names), target_from(arguments)
    selection = Selection(arguments.suite, names, arguments.seed, target=own)
    target, rtl = selection.measured, selection.measured.rtl
    sites = _sites(rtl, arguments.module or ["*"], arguments.kind or KINDS)
    planted = draw(sites, arguments.faults, arguments.seed)
    wanted = _named(arguments.fault, sites) or planted
    planted += [fault for fault in wanted if fault not in planted]  # the build is often the same
    if arguments.list:
        print("\n".join(map(_described, wanted)))
        return 0
    score, reasons = Score(target, arguments.seed, len(sites)), reasons_for(target.build)
    if not is_as_generated(target):
        reasons = {}
        score.notes.append(_NO_REASONS)
    jobs = _jobs(selection, arguments.tests, plant(rtl, planted), wanted, score)
    with exclusive(arguments.out):
        hints = last_catches(arguments.out)
        folder = OutputFolder.prepare(arguments.out, rtl.glob("*.v"), REPORTS, "mutate")
        print(f"The build is {target.title}.", *score.notes, sep="\n")
        print(f"Running {len(jobs)} tests with no fault turned on", flush=True)
        clean = _passing(jobs, arguments.jobs, score)
        campaign = Campaign(rtl, planted, clean, reasons, arguments.effort, hints)
        with closing(campaign.runners.map(campaign.try_fault, wanted, arguments.jobs)) as findings:
            for done, finding in enumerate(findings, 1):
                score.findings.append(finding)
                _print_finding(finding, done, len(wanted))
                if finding.state == "caught" and finding.fault.name in reasons:
                    score.problems.append(f"{finding.fault.name} was caught: its reason is wrong")
        score.write(folder)
    _print_score(score, arguments.out)
    return 0 if score.passed else TconError.exit_status


def _sites(rtl: Path, patterns: Sequence[str], kinds: Sequence[str]) -> list[Fault]:
    files = files_under(rtl, "tcon_top")
    for pattern in patterns:
        if not any(fnmatchcase(path.stem, pattern) for path in files):
            raise InputError(f"--module {pattern}: none matches; try one such as 'tcon_pwm*'")
    sources = [path for path in files if any(fnmatchcase(path.stem, each) for each in patterns)]
    sites = [fault for source in sources for fault in faults_in(source) if fault.kind in kinds]
    if not sites:
        asked = " ".join(f"--module {pattern}" for pattern in patterns)
        raise InputError(f"{asked}: it has no place for a fault of these kinds")
    return sites


def _named(names: list[str], sites: list[Fault]) -> list[Fault]:
    known = {fault.name: fault for fault in sites}
    if unknown := sorted(set(names) - known.keys()):
        raise InputError(f"--fault {unknown[0]}: there is none of that name; has its line changed?")
    return [known[name] for name in dict.fromkeys(names)]


def _jobs(
    selection: Selection, package: str, rtl: Path, faults: list[Fault], score: Score
) -> list[Job]:
    """The tests of the build that have one of the faulty modules in them."""
    cases, broken = find_cases(package, selection)
    score.problems += broken
    modules, jobs, seed = {fault.module for fault in faults}, [], selection.seed
    build = selection.target.build if selection.target else None
    for case in selection.chosen(cases):
        if selection.measures(case, seed) and modules & modules_under(rtl, case.top or "tcon_top"):
            simulator = "compiled" if "compiled" in case.simulators else case.simulators[0]
            jobs.append(Job(case.address, seed, simulator, case.seconds, rtl, build=build))
    if not jobs:
        raise InputError("no test that was chosen holds any of these faults; widen -k or --suite")
    return jobs


def _passing(jobs: list[Job], at_once: int, score: Score) -> list[Result]:
    """A test that fails anyway would seem to catch every fault."""
    runners = ForkingRunners()
    with closing(runners.map(partial(recall_or_run, run=runners.run), jobs, at_once)) as runs:
        progress = tqdm(runs, total=len(jobs), unit="test", leave=False, disable=None)
        results = sorted(progress, key=lambda result: result.job.name)
    for result in results:
        if result.tool_failed:
            raise ToolError(f"{result.job.name}: {result.failure}")
        if result.failure:
            score.problems.append(f"{result.job.name} fails with no fault: {result.headline}")
    return [result for result in results if not result.failure]


def _described(fault: Fault) -> str:
    place = f"{fault.module}.v:{fault.line}"
    return f"{fault.name}  {place}  {fault.kind}\n  - {fault.was}\n  + {fault.becomes}"


def _print_finding(finding: Finding, done: int, total: int) -> None:
    line = f"{finding.state:8} {finding.fault.name}  {finding.detail[:90]}"
    print(f"[{done:{len(str(total))}}/{total}] {line}", flush=True)


def _print_score(score: Score, out: Path) -> None:
    for finding in score.findings:
        if finding.state == "survived":
            print(f"\nSurvived: {_described(finding.fault)}\n  {finding.detail}")
    print()
    for problem in score.problems:
        print(f"Problem: {problem}")
    verdict = "PASSED" if score.passed else "FAILED"
    print(f"{verdict}: {score.figure}. The goal is {GOAL}%. Report: {out / 'index.html'}")
