"""Run every policy over a clip in one pass, from the models."""

import math
from array import array
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from models.pipeline import Output, run
from models.seen.frame import LitFrame
from models.seen.viewer import Viewer
from scoreboards.observed import Pixels
from tcon_flow.inputs.request import Clip
from tcon_flow.report.progress import frame_progress
from tcon_spec.design import Design, design_for
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES
from tcon_spec.settings import Leds, Settings, Zones
from tcon_spec.strength import STRENGTHS
from tcon_spec.zones.rules import HIGHEST_PSNR

YOURS = "your settings"
BY_GRID = "zones by grid"
SPREAD_ERROR = "true spread"
PERCENTILE = 95

_FLOORS = (50, 45, 40, 35, 30, 25)
_THRESHOLDS = (0.0001, 0.001, 0.003, 0.01)
_GRID_SCALES = (1 / 8, 1 / 4, 1 / 2, 1, 2)  # of the rows and columns that are set
_WIDENINGS = (0.8, 0.9, 1.1, 1.2)
_FIGURES = "psnr", "greys_lost", "ciede2000", "flicker", "flash", "misses", "power"
_AS_SHIPPED: dict[str, Any] = {
    key: getattr(PROFILES["quality-dimming"].backlight, key) for key in ("floor", "delay_quarters")
}
_AS_PATENTED: dict[str, Any] = {
    key: getattr(Settings.backlight, key) for key in ("dwell_frames", "floor", "delay_quarters")
}


@dataclass
class Trial:
    """One policy at one strength, and each frame's figures so far.

    widening: the panel's true spread over the one that the design was made for.
    """

    series: str
    knob: str  # what sets it apart within its series
    design: Design
    widening: float = 1
    black_level: float = math.nan  # this and the halo, with zones, in the worst frame
    halo: float = math.nan

    def __post_init__(self) -> None:
        self._viewer = Viewer(self.design, self.widening)
        self._figures = {name: array("d") for name in _FIGURES}

    @property
    def frames(self) -> int:
        return len(self._figures["psnr"])

    @property
    def saving(self) -> float:
        return 1 - float(np.mean(self._figures["power"]))

    @property
    def psnr(self) -> float:
        """From the mean squared error of all frames."""
        error = np.mean(10 ** (np.array(self._figures["psnr"]) / -10))
        return -10 * math.log10(error) if error else math.inf

    @property
    def misses(self) -> int:
        return int(sum(self._figures["misses"]))

    def worst(self, figure: str, percentile: int = 100) -> float:
        """The value of the frame at this percentile, from the best frame to the worst."""
        ranked = sorted(self._figures[figure], reverse=figure == "psnr")
        return ranked[(len(ranked) - 1) * percentile // 100]

    def add(self, output: Output) -> None:
        view = self._viewer.view(LitFrame.of(output, self.design))
        if output.compensation == "zones":
            self.black_level = float(np.fmax(self.black_level, view.black_level))
            self.halo = float(np.fmax(self.halo, view.halo))
        harm, flash = view.harm, round(view.flash or 0)
        flicker = harm.flicker if self.frames > self.design.lag else 0  # not the first decision
        misses = view.misses and self.design.settings.effective().backlight.policy != "off"
        values = view.psnr, harm.greys_lost, harm.ciede2000, flicker, flash, misses, view.power
        for column, value in zip(self._figures.values(), values, strict=True):
            column.append(value)


def run_trials(settings: Settings, clip: Clip, notes: list[str]) -> list[Trial]:
    """A still picture counts only once it has settled."""
    trials = _trials(settings, clip, notes)
    designs = list(dict.fromkeys(trial.design for trial in trials))
    count = max(design.lag for design in designs) + 1 if clip.is_still else clip.count
    frames = iter([next(clip.frames())] * count) if clip.is_still else clip.frames()
    feeds = _shared(frames, len(designs))
    runs = [
        (run(design, feed), [trial for trial in trials if trial.design == design])
        for design, feed in zip(designs, feeds, strict=True)
    ]
    with frame_progress(count, "compare") as bar:
        for number in range(count):
            for outputs, of_design in runs:
                output = next(outputs)
                for trial in of_design if not clip.is_still or number == count - 1 else ():
                    trial.add(output)
            bar.update()
    return trials


def _trials(settings: Settings, clip: Clip, notes: list[str]) -> list[Trial]:
    timing = clip.design.raster.timing
    trials = [Trial(YOURS, "", clip.design)]
    if clip.design.settings.dims_zones:
        trials += [Trial(SPREAD_ERROR, f"{by - 1:+.0%}", clip.design, by) for by in _WIDENINGS]
    one_backlight = replace(settings, zones=Zones(), leds=Leds())
    if settings.zones.enabled or settings.backlight.policy != "quality":
        one_backlight = one_backlight.changed(backlight=_AS_SHIPPED)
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
