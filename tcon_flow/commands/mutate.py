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
from tcon_flow.mutate.forks import ForkingRunners
from tcon_flow.mutate.instrument import instrument
from tcon_flow.mutate.mutants import KINDS, Mutant, mutants_in
from tcon_flow.mutate.result_cache import recall_or_run
from tcon_flow.mutate.sample import draw
from tcon_flow.mutate.score import GOAL, MIN_MUTANTS, REPORTS, STATES, Score, previous_kills
from tcon_flow.mutate.waivers import is_as_generated, waivers_for
from tcon_flow.options.tests import add_build_arguments, add_shared_arguments, between, target_from
from tcon_flow.regress.discovery import find_cases
from tcon_flow.regress.jobs import Job, Result
from tcon_flow.regress.selection import Selection
from tcon_flow.simulators.sources import files_under, modules_under
from tcon_spec.errors import InputError, TconError, ToolError

_NO_WAIVERS = (
    "This Verilog differs from what its settings generate, so no equivalence waiver applies."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    count = between(1, 10**6)
    add(
        "--faults",
        type=count,
        default=MIN_MUTANTS,
        metavar="N",
        help="mutants to sample (%(default)s)",
    )
    add(
        "--module",
        action="append",
        metavar="NAME",
        help="sample only these modules; * and ? work; may be repeated",
    )
    add("--kind", choices=KINDS, action="append", help="sample only these kinds; may be repeated")
    add(
        "--fault",
        action="append",
        default=[],
        metavar="NAME",
        help="only this mutant; may be repeated",
    )
    add("--suite", choices=SUITES, default="ci", help="the suite to run on the mutants (ci)")
    add(
        "--effort",
        type=count,
        default=60,
        metavar="S",
        help="CPU seconds of tests after which a mutant counts as a survivor (%(default)s)",
    )
    add("--list", action="store_true", help="print the mutants, and run nothing")
    add_shared_arguments(parser, "mutate")
    add_build_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    names, own = tuple(arguments.names), target_from(arguments)
    selection = Selection(arguments.suite, names, arguments.seed, target=own)
    target, rtl = selection.measured, selection.measured.rtl
    sites = _sites(rtl, arguments.module or ["*"], arguments.kind or KINDS)
    sample = draw(sites, arguments.faults, arguments.seed)
    wanted = _named(arguments.fault, sites) or sample
    sample += [mutant for mutant in wanted if mutant not in sample]  # the build is often the same
    if arguments.list:
        print("\n".join(map(_described, wanted)))
        return 0
    score, waivers = Score(target, arguments.seed, len(sites)), waivers_for(target.build)
    if not is_as_generated(target):
        waivers = {}
        score.notes.append(_NO_WAIVERS)
    jobs = _jobs(selection, arguments.tests, instrument(rtl, sample), wanted, score)
    with exclusive(arguments.out):
        hints = previous_kills(arguments.out)
        folder = OutputFolder.prepare(arguments.out, rtl.glob("*.v"), REPORTS, "mutate")
        print(f"The build is {target.title}.", *score.notes, sep="\n")
        print(f"Running {len(jobs)} tests with no mutant enabled", flush=True)
        clean = _passing(jobs, arguments.jobs, score)
        campaign = Campaign(rtl, sample, clean, waivers, arguments.effort, hints)
        with closing(campaign.runners.map(campaign.try_mutant, wanted, arguments.jobs)) as findings:
            for done, finding in enumerate(findings, 1):
                score.findings.append(finding)
                _print_finding(finding, done, len(wanted))
                if finding.state == "caught" and finding.mutant.name in waivers:
                    score.problems.append(f"{finding.mutant.name} was killed: its waiver is wrong")
        score.write(folder)
    _print_score(score, arguments.out)
    return 0 if score.passed else TconError.exit_status


def _sites(rtl: Path, patterns: Sequence[str], kinds: Sequence[str]) -> list[Mutant]:
    files = files_under(rtl, "tcon_top")
    for pattern in patterns:
        if not any(fnmatchcase(path.stem, pattern) for path in files):
            raise InputError(f"--module {pattern}: none matches; try one such as 'tcon_pwm*'")
    sources = [path for path in files if any(fnmatchcase(path.stem, each) for each in patterns)]
    sites = [mutant for source in sources for mutant in mutants_in(source) if mutant.kind in kinds]
    if not sites:
        asked = " ".join(f"--module {pattern}" for pattern in patterns)
        raise InputError(f"{asked}: it has no mutants of these kinds")
    return sites


def _named(names: list[str], sites: list[Mutant]) -> list[Mutant]:
    known = {mutant.name: mutant for mutant in sites}
    if unknown := sorted(set(names) - known.keys()):
        raise InputError(f"--fault {unknown[0]}: no mutant has that name; has its line changed?")
    return [known[name] for name in dict.fromkeys(names)]


def _jobs(
    selection: Selection, package: str, rtl: Path, mutants: list[Mutant], score: Score
) -> list[Job]:
    """The tests of the build that have one of the mutated modules in them."""
    cases, broken = find_cases(package, selection)
    score.problems += broken
    modules, jobs, seed = {mutant.module for mutant in mutants}, [], selection.seed
    build = selection.target.build if selection.target else None
    for case in selection.chosen(cases):
        if selection.measures(case, seed) and modules & modules_under(rtl, case.top or "tcon_top"):
            simulator = "compiled" if "compiled" in case.simulators else case.simulators[0]
            jobs.append(Job(case.address, seed, simulator, case.seconds, rtl, build=build))
    if not jobs:
        raise InputError("no selected test includes a mutated module; widen -k or --suite")
    return jobs


def _passing(jobs: list[Job], at_once: int, score: Score) -> list[Result]:
    """A test that fails without a mutant would seem to kill every mutant."""
    runners = ForkingRunners()
    with closing(runners.map(partial(recall_or_run, run=runners.run), jobs, at_once)) as runs:
        progress = tqdm(runs, total=len(jobs), unit="test", leave=False, disable=None)
        results = sorted(progress, key=lambda result: result.job.name)
    for result in results:
        if result.tool_failed:
            raise ToolError(f"{result.job.name}: {result.failure}")
        if result.failure:
            score.problems.append(f"{result.job.name} fails with no mutant: {result.headline}")
    return [result for result in results if not result.failure]


def _described(mutant: Mutant) -> str:
    place = f"{mutant.module}.v:{mutant.line}"
    return f"{mutant.name}  {place}  {mutant.kind}\n  - {mutant.was}\n  + {mutant.becomes}"


def _print_finding(finding: Finding, done: int, total: int) -> None:
    line = f"{STATES[finding.state]:8} {finding.mutant.name}  {finding.detail[:90]}"
    print(f"[{done:{len(str(total))}}/{total}] {line}", flush=True)


def _print_score(score: Score, out: Path) -> None:
    for finding in score.findings:
        if finding.state == "survived":
            print(f"\nSurvived: {_described(finding.mutant)}\n  {finding.detail}")
    print()
    for problem in score.problems:
        print(f"Problem: {problem}")
    verdict = "PASSED" if score.passed else "FAILED"
    print(f"{verdict}: {score.figure}. The goal is {GOAL}%. Report: {out / 'index.html'}")
