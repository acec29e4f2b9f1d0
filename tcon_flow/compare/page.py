"""The page that plots saving against quality."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from tcon_flow.compare.trials import BY_GRID, PERCENTILE, SPREAD_ERROR, YOURS, Trial
from tcon_flow.inputs.request import Clip
from tcon_flow.report.charts import Chart, Line, axes, harm_range, psnr_range, round_ticks
from tcon_flow.report.pages import render
from tcon_flow.report.words import decibels, described, inputs_text, settings_text

_SIZE = (560, 360)
_HARMS = {
    "greys_lost": "most grey levels lost",
    "ciede2000": "CIEDE2000, 99.9th percentile",
    "flicker": "flicker, grey levels",
    "flash": "flash, grey levels",
    "misses": "frames that miss",
}


def compare_page(
    inputs: Sequence[str], clip: Clip, trials: Sequence[Trial], notes: Sequence[str]
) -> str:
    settings = clip.design.settings
    spreads = [trial for trial in trials if trial.series == SPREAD_ERROR]
    trials = [trial for trial in trials if trial.series != SPREAD_ERROR]
    charts = list(_charts(trials))
    if grids := [trial for trial in trials if trial.series == BY_GRID]:
        charts.insert(0, _grid_chart(grids))
    return render(
        "compare.html",
        inputs=inputs_text(inputs),
        clip=clip,
        described=described(settings),
        trials=trials,
        spreads=spreads and sorted([trials[0], *spreads], key=lambda trial: trial.widening),
        percentile=PERCENTILE,
        charts=charts,
        notes=notes,
        settings=settings_text(settings),
    )


def _charts(trials: Sequence[Trial]) -> Iterator[Chart]:
    is_clip = trials[0].frames > 1
    overall = [trial.psnr for trial in trials]
    yield _chart("PSNR" + " over all frames" * is_clip, trials, "psnr", overall)
    titles = {"greys_lost": "the most grey levels lost", "ciede2000": "colour shift"}
    if is_clip:
        titles = {"psnr": "PSNR", **titles, "flicker": "flicker"}
    for figure, title in titles.items():
        values = [trial.worst(figure, PERCENTILE) for trial in trials]
        yield _chart(title + f" in {PERCENTILE}% of frames" * is_clip, trials, figure, values)
    if is_clip:
        yield _chart("the worst flash", trials, "flash", [one.worst("flash") for one in trials])
        yield _chart("misses", trials, "misses", [trial.misses for trial in trials])


def _grid_chart(grids: Sequence[Trial]) -> Chart:
    """The number of zones is on a scale of powers of two."""
    counts = [trial.design.settings.zones.count for trial in grids]
    ticks = {math.log2(count): f"{count:,}" for count in counts}
    x, y = axes(
        _SIZE,
        ("zones", -0.5, max(ticks) + 0.5, ticks),
        ("", 0, 100, round_ticks(0, 100, 5, "%")),
    )
    contrast, lines = grids[0].design.settings.panel.contrast, []
    for label, style, shares in (
        ("backlight saved", "c1", [trial.saving for trial in grids]),
        (
            "black level, relative to full backlight",
            "c0",
            [contrast * trial.black_level for trial in grids],
        ),
        ("halo, on the same scale", "c2", [contrast * trial.halo for trial in grids]),
    ):
        points = [
            (x.at(math.log2(count)), y.at(100 * share), f"{trial.knob}: {label}, {share:.1%}")
            for trial, count, share in zip(grids, counts, shares, strict=True)
            if not math.isnan(share)
        ]
        if points:
            path = "M" + "L".join(f"{across} {down}" for across, down, _ in points)
            lines.append(Line(label, style, path, points))
    return Chart("Saving against the number of zones", _SIZE, x, y, lines)


def _chart(title: str, trials: Sequence[Trial], figure: str, figures: Sequence[float]) -> Chart:
    most = 10 * math.ceil(max(0.1, *(trial.saving for trial in trials)) * 10)
    values, harm = np.array(figures), _HARMS.get(figure)
    x, y = axes(
        _SIZE,
        ("backlight saved", 0, most, round_ticks(0, most, 8, "%")),
        (harm, *harm_range(values, 5)) if harm else ("PSNR as shown, dB", *psnr_range(values)),
    )
    lines = []
    pairs = zip(trials, figures, strict=True)
    for color, (series, members) in enumerate(groupby(pairs, lambda pair: pair[0].series)):
        points = []
        for trial, value in members:
            cost = f"{harm}: {value:.3g}" if harm else decibels(value)
            tip = f"{series} {trial.knob}: saves {trial.saving:.1%}, {cost}"
            points.append((x.at(100 * trial.saving), y.at(value), tip))
        # "exact" is off the scale, so a line to it would promise what no setting gives.
        joined = "L".join(f"{across} {down}" for across, down, _ in sorted(points) if down > y.end)
        path = f"M{joined}" if joined else ""
        lines.append(Line(series, "yours" if series == YOURS else f"c{color - 1}", path, points))
    return Chart(f"Saving against {title}", _SIZE, x, y, lines)
