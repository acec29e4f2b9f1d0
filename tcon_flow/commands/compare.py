"""`tcon compare`."""

import argparse
from collections.abc import Sequence

from tcon_flow.compare.page import compare_page
from tcon_flow.compare.trials import PERCENTILE, Trial, run_trials
from tcon_flow.files.output import OutputFolder, exclusive
from tcon_flow.options.clip import add_clip_options, request_from
from tcon_flow.options.common import add_out, print_notes
from tcon_flow.report.words import decibels

_FILES = ("compare.csv", "report.html")
_RANKED = {"psnr": ".3f", "greys_lost": ".0f", "ciede2000": ".2f", "flicker": ".0f"}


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
    _print_table(trials)
    print(f"Report: {written[-1]}")
    return 0


def _print_table(trials: Sequence[Trial]) -> None:
    is_clip = trials[0].frames > 1
    print(
        f"{'Policy':42}{'Saved':>7}{'PSNR':>10}{'Worst frame':>13}"
        f"{'Lost':>6}{'CIEDE2000':>11}{'Flicker':>9}" + f"{'Flash':>7}{'Misses':>8}" * is_clip
    )
    for trial in trials:
        psnr, lost, shift, flicker = map(trial.worst, _RANKED)
        print(
            f"{trial.series:21}{trial.knob:21}{trial.saving:7.1%}"
            f"{decibels(trial.psnr):>10}{decibels(psnr):>13}{lost:6.0f}{shift:11.1f}{flicker:9.0f}"
            + f"{trial.worst('flash'):7.0f}{trial.misses:8}"
            * is_clip
        )


def _csv(trials: Sequence[Trial]) -> str:
    def ranked(trial: Trial, percentile: int) -> str:
        return ",".join(format(trial.worst(name, percentile), s) for name, s in _RANKED.items())

    rows = (
        f"{trial.series},{trial.knob},{trial.saving:.5f},{trial.psnr:.3f},{ranked(trial, 100)},"
        f"{trial.worst('flash'):.0f},{trial.misses},{ranked(trial, PERCENTILE)}\n"
        for trial in trials
    )
    heading = "policy,setting,saving,psnr,psnr_lowest,greys_lost,ciede2000,flicker,flash,misses"
    return heading + "".join(f",{name}_p{PERCENTILE}" for name in _RANKED) + "\n" + "".join(rows)
