"""`tcon signoff`: run the steps asked for, and write one summary."""

import argparse
import json
import os
import sys
from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict, replace
from functools import partial

from tcon_flow.failures import explained
from tcon_flow.files.output import OutputFolder, exclusive
from tcon_flow.handoff.markdown import table
from tcon_flow.options.common import add_out, add_settings, positive, settings_from, user_path
from tcon_flow.regress.evidence import EVIDENCE_FILE, Criterion, write_evidence
from tcon_flow.signoff.asic import find_liberty
from tcon_flow.signoff.outcome import Outcome, Request, cpu_seconds
from tcon_flow.signoff.parallel import run_in_parallel
from tcon_flow.signoff.steps import agreement, boards, code, delivery, figures, runs, shipped
from tcon_spec.design import design_for
from tcon_spec.errors import InputError, ToolError
from tcon_spec.names import choose_name

Step = Callable[[Request], Outcome]

_VERSION = 1
_SHOWN_FAULTS = 10
# These look at the user's own design, if settings are given.
_OF_A_DESIGN: tuple[Step, ...] = (
    code.lint,
    code.structure,
    code.constraints,
    figures.asic,
    delivery.handoff,
    delivery.pins,
    figures.fpga,
    figures.xilinx,
)
_OF_THE_PROJECT: tuple[Step, ...] = (
    boards.board,
    figures.zone_gates,
    figures.tables,
    agreement.myhdl,
    delivery.netlist,
    delivery.install,
    shipped.builds,
    shipped.build_faults,
    *runs.STEPS,
)
STEPS = {step.__name__.replace("_", "-"): step for step in (*_OF_A_DESIGN, *_OF_THE_PROJECT)}
# Half of the steps can use only one core, so a second step runs beside each.
_STEPS_AT_ONCE = 2
# Its seeds are new, so it is the likeliest to fail, and that is best known early.
_FIRST = "nightly"
# The benchmark needs a quiet machine, and coverage's report shows the verdicts before it.
_LAST_AND_ALONE = ("bench", "coverage")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("steps", nargs="*", metavar="STEP", help="default: all that apply")
    parser.add_argument("--list", action="store_true", help="list the steps, and stop")
    parser.add_argument(
        "--liberty",
        type=user_path,
        metavar="FILE",
        help="the cell library (default: that of Debian's qflow-tech-osu018)",
    )
    parser.add_argument(
        "-j", "--jobs", type=positive, default=os.cpu_count() or 1, metavar="N", help="jobs at once"
    )
    add_settings(parser)
    add_out(parser, "signoff")


def run(arguments: argparse.Namespace) -> int:
    if arguments.list:
        print(*(f"{name:13}{step.__doc__}" for name, step in STEPS.items()), sep="\n")
        return 0
    has_settings = bool(arguments.profile or arguments.config or arguments.set)
    design = design_for(settings_from(arguments)) if has_settings else None
    names = _chosen(arguments.steps, has_settings)
    liberty = arguments.liberty and find_liberty(arguments.liberty)
    request = Request(design, liberty, arguments.jobs, arguments.out)
    with exclusive(arguments.out):
        files = ("summary.md", EVIDENCE_FILE, "summary.json")
        folder = OutputFolder.prepare(arguments.out, names=files, owner="signoff")
        outcomes, status = _run_steps(names, request)
        _write_summary(folder, outcomes, is_standard=not has_settings)
    passed = sum(not outcome.faults for outcome in outcomes.values())
    print(f"{passed} of {len(names)} steps passed; see {arguments.out / 'summary.md'}")
    return status


def _chosen(asked: list[str], has_settings: bool) -> list[str]:
    allowed = [name for name, step in STEPS.items() if not has_settings or step in _OF_A_DESIGN]
    names = [choose_name(name, STEPS, "step") for name in asked]
    for name in names:
        if name not in allowed:
            raise InputError(f"step {name} takes no settings; these do: {', '.join(allowed)}")
    return list(dict.fromkeys(names)) or allowed


def _run_steps(names: list[str], request: Request) -> tuple[dict[str, Outcome], int]:
    """The outcomes in the order of `names`, and the worst exit status."""
    alone = [name for name in _LAST_AND_ALONE if name in names]
    together = sorted((name for name in names if name not in alone), key=lambda one: one != _FIRST)
    work, outcomes, status = partial(_run_step, request=request), {}, 0
    for group, at_once in ((together, min(request.jobs, _STEPS_AT_ONCE)), (alone, 1)):
        with closing(run_in_parallel(work, group, at_once, _lost)) as results:
            for name, (outcome, step_status) in results:
                outcomes[name], status = outcome, max(status, step_status)
                _print_outcome(name, outcome)
    return {name: outcomes[name] for name in names}, status


def _run_step(name: str, request: Request) -> tuple[Outcome, int]:
    """A step that cannot run has failed, and the others go on."""
    try:
        outcome = STEPS[name](replace(request, out=request.out / name))
        status = int(bool(outcome.faults))
    except Exception as error:
        failure = explained(error)
        outcome, status = Outcome("it could not run", [str(failure)]), failure.exit_status
    return replace(outcome, cpu_seconds=round(cpu_seconds())), status


def _lost(cause: str) -> tuple[Outcome, int]:
    return Outcome("it could not run", [cause]), ToolError.exit_status


def _print_outcome(name: str, outcome: Outcome) -> None:
    print(f"{name}: {outcome.verdict}, {outcome.summary} ({outcome.cpu_seconds} CPU s)")
    for fault in outcome.faults[:_SHOWN_FAULTS]:
        print(f"  {fault}")
    if outcome.rows:
        print(f"\n{table(outcome.rows)}\n")
    sys.stdout.flush()


def _write_summary(folder: OutputFolder, outcomes: dict[str, Outcome], is_standard: bool) -> None:
    overview = [
        {"Step": name, "Result": outcome.verdict, "Summary": outcome.summary}
        for name, outcome in outcomes.items()
    ]
    parts = ["# Sign-off", table(overview)]
    for name, outcome in outcomes.items():
        if outcome.faults or outcome.rows:
            parts += [f"## {name}", f"{STEPS[name].__doc__}."]
            parts += [table(outcome.rows)] if outcome.rows else []
            parts += ["\n".join(["```", *outcome.faults, "```"])] if outcome.faults else []
    folder.write("summary.md", "\n\n".join(parts) + "\n")
    passed = sum(not outcome.faults for outcome in outcomes.values())
    if is_standard:
        state = (
            "passed" if passed == len(STEPS) else "open" if passed == len(outcomes) else "failed"
        )
        figure = f"{passed} of {len(STEPS)} steps passed"
        write_evidence(folder, Criterion("Sign-off steps", state, figure, "all", "summary.md"))
    record = {
        "version": _VERSION,
        "passed": passed == len(outcomes),
        "steps": {name: asdict(outcome) for name, outcome in outcomes.items()},
    }
    folder.write("summary.json", json.dumps(record, indent=1) + "\n")
