"""`tcon compare`."""

import argparse
from collections.abc import Sequence

from tcon_flow.compare.page import compare_page
from tcon_flow.compare.trials import Trial, run_trials
from tcon_flow.files.output import OutputFolder, exclusive
from tcon_flow.options.clip import add_clip_options, request_from
from tcon_flow.options.common import add_out, print_notes
from tcon_flow.report.words import decibels

_FILES = ("compare.csv", "report.html")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_clip_options(parser)
    add_out(parser, "compare")


def run(arguments: argparse.Namespace) -> int:
    request = request_from(arguments)
    clip = request.open()
    with exclusive(request.out):
        folder = OutputFolder.prepare(request.out, clip.files, _FILES, "compare")
        print_notes(clip.notes)
        left_out: list[str] = []
        trials = run_trials(request.settings, clip, left_out)
        print_notes(left_out)
        texts = _csv(trials), compare_page(request.inputs, clip, trials, [*clip.notes, *left_out])
        written = [folder.write(name, text) for name, text in zip(_FILES, texts, strict=True)]
    print(
        f"{'Policy':42}{'Saved':>7}{'PSNR':>10}{'Worst frame':>13}"
        f"{'Lost':>6}{'CIEDE2000':>11}{'Flicker':>9}"
    )
    for trial in trials:
        print(
            f"{trial.series:21}{trial.knob:21}{trial.saving:7.1%}"
            f"{decibels(trial.psnr):>10}{decibels(trial.psnr_lowest):>13}"
            f"{trial.greys_lost:6}{trial.ciede2000:11.1f}{trial.flicker:9}"
        )
    print(f"Report: {written[-1]}")
    return 0


def _csv(trials: Sequence[Trial]) -> str:
    rows = (
        f"{trial.series},{trial.knob},{trial.saving:.5f},{trial.psnr:.3f},{trial.psnr_lowest:.3f},"
        f"{trial.greys_lost},{trial.ciede2000:.2f},{trial.flicker}\n"
        for trial in trials
    )
    return "policy,setting,saving,psnr,psnr_lowest,greys_lost,ciede2000,flicker\n" + "".join(rows)
