"""Run every policy over a clip in one pass, from the models."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from models import optics
from models.harm import HarmMeter
from models.pipeline import Output, run
from models.zones.dimming import at_brightness
from models.zones.light import displayed
from scoreboards.observed import Pixels
from tcon_flow.inputs.request import Clip
from tcon_flow.report.progress import frame_progress
from tcon_spec.design import Design, design_for
from tcon_spec.errors import InputError
from tcon_spec.settings import Leds, Settings, Zones
from tcon_spec.strength import STRENGTHS
from tcon_spec.zones.rules import HIGHEST_PSNR
from tcon_spec.zones.spread import FULL_LEVEL

YOURS = "your settings"
BY_GRID = "zones by grid"

_FLOORS = (50, 45, 40, 35, 30, 25)
_THRESHOLDS = (0.0001, 0.001, 0.003, 0.01)
_GRID_SCALES = (1 / 8, 1 / 4, 1 / 2, 1, 2)  # of the rows and columns that are set
_AS_PATENTED: dict[str, Any] = {"dwell_frames": 0}


@dataclass
class Trial:
    """One policy at one strength, and its totals so far."""

    series: str
    knob: str  # what sets it apart within its series
    design: Design
    frames: int = 0
    power_sum: float = 0  # of each frame's share of the full backlight
    error_sum: float = 0  # of each frame's mean squared error, over 255²
    psnr_lowest: float = math.inf
    # Each of these is the worst frame's.
    greys_lost: int = 0
    ciede2000: float = 0
    flicker: int = 0
    black_level: float = math.nan  # this and the halo, with zones, as shares of white
    halo: float = math.nan
    _meter: HarmMeter = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self._meter = HarmMeter(self.design.settings.panel)

    @property
    def saving(self) -> float:
        return 1 - self.power_sum / self.frames

    @property
    def psnr(self) -> float:
        return -10 * math.log10(self.error_sum / self.frames) if self.error_sum else math.inf

    def add(self, shown: Output) -> None:
        assert shown.source is not None and shown.pixels is not None
        settings = self.design.settings
        if shown.levels is None:
            greys = optics.shown_greys(settings, shown.duty, shown.references)
            psnr = optics.psnr(shown.source, shown.pixels, greys)
            harm = self._meter.measure(shown.source, shown.pixels, greys)
            self.power_sum += shown.pin_duty / 255
        else:
            sight = displayed(settings, shown.source, shown.pixels, shown.levels)
            psnr, harm = sight.psnr, self._meter.measure_shown(shown.source, sight.shown)
            leds = at_brightness(shown.levels, settings.backlight.brightness)
            self.power_sum += float(leds.mean()) / FULL_LEVEL
            if shown.compensation == "zones":
                self.black_level = float(np.fmax(self.black_level, sight.black_level))
                self.halo = float(np.fmax(self.halo, sight.halo))
        self.greys_lost = max(self.greys_lost, harm.greys_lost)
        self.ciede2000 = max(self.ciede2000, harm.ciede2000)
        if self.frames > self.design.lag:  # the first decision does not count as flicker
            self.flicker = max(self.flicker, harm.flicker)
        self.frames += 1
        self.error_sum += 10 ** (-psnr / 10)
        self.psnr_lowest = min(self.psnr_lowest, psnr)


def run_trials(settings: Settings, clip: Clip, notes: list[str]) -> list[Trial]:
    """A still picture counts only once it has settled."""
    trials = _trials(settings, clip, notes)
    count = max(trial.design.lag for trial in trials) + 1 if clip.is_still else clip.count
    frames = iter([next(clip.frames())] * count) if clip.is_still else clip.frames()
    feeds = _shared(frames, len(trials))
    runs = [run(trial.design, feed) for trial, feed in zip(trials, feeds, strict=True)]
    with frame_progress(count, "compare") as bar:
        for number in range(count):
            for trial, outputs in zip(trials, runs, strict=True):
                shown = next(outputs)
                if not clip.is_still or number == count - 1:
                    trial.add(shown)
            bar.update()
    return trials


def _trials(settings: Settings, clip: Clip, notes: list[str]) -> list[Trial]:
    timing = clip.design.raster.timing
    trials = [Trial(YOURS, "", clip.design)]
    one_backlight = replace(settings, zones=Zones(), leds=Leds())
    choices = [
        (series, knob, one_backlight.changed(backlight=keys)) for series, knob, keys in _choices()
    ]
    for series, knob, chosen in (*_zone_choices(settings), *choices):
        try:
            design = design_for(chosen, (timing.width, timing.height))
        except InputError as error:
            if (note := f"left out {series}: {error}") not in notes:
                notes.append(note)
        else:
            trials.append(Trial(series, knob, design))
    return trials


def _zone_choices(settings: Settings) -> Iterator[tuple[str, str, Settings]]:
    zones = settings.zones
    if not zones.enabled:
        return
    dimming = {"policy": "quality", "compensation": "channel"}
    settings = replace(settings, leds=Leds()).changed(backlight=dimming)
    for floor in (floor for floor in _FLOORS if floor <= HIGHEST_PSNR):
        yield "zones", f"psnr={floor}", settings.changed(backlight={"psnr": float(floor)})
    grids = {
        (min(64, math.ceil(scale * zones.columns)), min(48, math.ceil(scale * zones.rows)))
        for scale in _GRID_SCALES
    }
    for columns, rows in sorted({(1, 1), *grids}):
        yield (
            BY_GRID,
            f"{columns}x{rows}",
            settings.changed(zones={"columns": columns, "rows": rows}),
        )


def _choices() -> Iterator[tuple[str, str, dict[str, Any]]]:
    for policy, compensation, knob, keys in _policies():
        series = policy if policy == "off" else f"{policy} + {compensation}"
        yield series, knob, {"policy": policy, "compensation": compensation, **keys}
    for level, strength in enumerate(STRENGTHS[1:], 1):
        keys = {"policy": "quality", "compensation": "channel", **strength.values}
        yield "quality by strength", f"strength={level}", keys


def _policies() -> Iterator[tuple[str, str, str, dict[str, Any]]]:
    for floor in _FLOORS:
        yield "quality", "channel", f"psnr={floor}", {"psnr": float(floor)}
    for compensation in ("luma", "gamma"):
        for share in _THRESHOLDS:
            # As in the two patents: one threshold for luma, and a second at half for gamma.
            low = share if compensation == "luma" else share / 2
            keys = {"high_threshold": share, "low_threshold": low} | _AS_PATENTED
            yield "threshold", compensation, f"high_threshold={share:g}", keys
    yield "regions", "none", "", _AS_PATENTED
    yield "regions", "channel", "", _AS_PATENTED
    yield "off", "none", "", {}


def _shared(frames: Iterator[Pixels], readers: int) -> list[Iterator[Pixels]]:
    """Like itertools.tee, which would hold on to dozens of frames that all have read."""
    queues: list[deque[Pixels]] = [deque() for _ in range(readers)]

    def read(own: deque[Pixels]) -> Iterator[Pixels]:
        while True:
            if not own:
                if (frame := next(frames, None)) is None:
                    return
                for queue in queues:
                    queue.append(frame)
            yield own.popleft()

    return [read(queue) for queue in queues]
