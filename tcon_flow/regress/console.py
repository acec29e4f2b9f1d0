"""What a regression prints."""

import shlex
import textwrap
from pathlib import Path

from tcon_flow.regress.jobs import Result
from tcon_flow.regress.outcome import Outcome
from tcon_flow.report.words import skipped_text
from tcon_flow.simulators.simulation import FST_FILE, LAYOUT_FILE, WAVES_FILE

_LINES_OF_A_FAILURE = 24
_JOBS_OF_A_CAUSE = 4


def print_progress(result: Result, done: int, total: int) -> None:
    job, verdict = result.job, "FAIL" if result.failure else "pass"
    print(
        f"[{done:{len(str(total))}}/{total}] {verdict} {result.seconds:6.1f} s  {job.name}"
        f"  (seed {job.seed}, {job.simulator})",
        flush=True,
    )


def print_outcome(outcome: Outcome, out: Path) -> None:
    for group in outcome.causes().values():
        first = group[0]
        names = [f"{each.job.name} (seed {each.job.seed})" for each in group[:_JOBS_OF_A_CAUSE]]
        print(f"\n{len(group)} failed: {', '.join(names)}{', ...' * (len(group) > len(names))}")
        lines = (first.failure or "").splitlines()
        if len(lines) > _LINES_OF_A_FAILURE:
            lines[_LINES_OF_A_FAILURE // 3 : -2 * _LINES_OF_A_FAILURE // 3] = ["..."]
        print(textwrap.indent("\n".join(lines), "    "))
        if first.files:
            print(f"  Files:  {out / first.job.folder}")
        if LAYOUT_FILE in first.files:
            names = [name for name in (FST_FILE, WAVES_FILE, LAYOUT_FILE) if name in first.files]
            print(f"  View:   gtkwave {shlex.join(str(out / first.job.folder / n) for n in names)}")
        print(f"  Replay: {outcome.replay.command(first)}")
    print()
    if target := outcome.selection.target:
        print(f"Build: {target.title}")
        print(f"{len(outcome.not_applicable)} tests do not apply to it; the report says why")
    if shard := outcome.selection.shard:
        print("Shard {} of {}; `tcon merge` applies the whole suite's goals".format(*shard))
    if outcome.selection.waves:
        print(f"Waves and logs: {out / 'jobs'}")
    for kind, tally in outcome.coverage.tallies().items() if outcome.coverage else ():
        print(
            f"{kind:>10} coverage {tally.percent:6.2f}%  ({tally.hit} of {tally.total}, "
            f"{tally.waived} waived; {tally.unwaived_percent:.2f}% without waivers)"
        )
    compared = outcome.compared()
    print(
        f"Compared: {compared.pixels:,} pixels, {compared.pwm_periods:,} PWM periods and "
        f"{compared.bus_bytes:,} bus bytes"
    )
    if skipped := outcome.skipped():
        print(f"Skipped: {skipped_text(skipped)}")
    if frames := outcome.frames_text():
        print(frames)
    for problem in outcome.problems():
        print(f"Problem: {problem}")
    failed = len(outcome.failures)
    print(
        f"{outcome.verdict.upper()}: {len(outcome.results) - failed} passed, "
        f"{failed} failed, {outcome.comparisons().total():,} comparisons, "
        f"{outcome.seconds:.0f} s. Report: {out / 'index.html'}"
    )
