"""The page that plots saving against quality."""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from tcon_flow.compare.trials import YOURS, Trial
from tcon_flow.inputs.request import Clip
from tcon_flow.report.charts import Chart, Line, axes, psnr_range, round_ticks
from tcon_flow.report.pages import render
from tcon_flow.report.words import decibels, described, inputs_text, settings_text

_SIZE = (560, 360)


def compare_page(
    inputs: Sequence[str], clip: Clip, trials: Sequence[Trial], notes: Sequence[str]
) -> str:
    settings = clip.design.settings
    if trials[0].frames == 1:
        charts = [_chart("Saving against PSNR", trials, "psnr")]
    else:
        charts = [
            _chart("Saving against PSNR over all frames", trials, "psnr"),
            _chart("Saving against PSNR in the worst frame", trials, "psnr_lowest"),
        ]
    return render(
        "compare.html",
        inputs=inputs_text(inputs),
        clip=clip,
        described=described(settings),
        trials=trials,
        charts=charts,
        notes=notes,
        settings=settings_text(settings),
    )


def _chart(title: str, trials: Sequence[Trial], quality: str) -> Chart:
    most = 10 * math.ceil(max(0.1, *(trial.saving for trial in trials)) * 10)
    x, y = axes(
        _SIZE,
        ("backlight saved", 0, most, round_ticks(0, most, 8, "%")),
        ("PSNR as shown, dB", *psnr_range(np.array([getattr(t, quality) for t in trials]))),
    )
    lines = []
    for color, (series, members) in enumerate(groupby(trials, lambda trial: trial.series)):
        points = []
        for trial in members:
            psnr = getattr(trial, quality)
            tip = f"{series} {trial.knob}: saves {trial.saving:.1%}, {decibels(psnr)}"
            points.append((x.at(100 * trial.saving), y.at(psnr), tip))
        # "exact" is off the scale, so a line to it would promise what no setting gives.
        joined = "L".join(f"{across} {down}" for across, down, _ in sorted(points) if down > y.end)
        path = f"M{joined}" if joined else ""
        lines.append(Line(series, "yours" if series == YOURS else f"c{color - 1}", path, points))
    return Chart(title, _SIZE, x, y, lines)
