"""Measure each output frame as it arrives, keeping little of it."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from models import optics
from models.harm import HarmMeter
from models.pixels import Integers
from models.zones.light import displayed
from scoreboards.observed import Pixels
from tcon_flow.inputs.request import Clip
from tcon_flow.report.previews import Previews, Shot, ZoneShot
from tcon_flow.results.rows import Rows
from tcon_flow.results.warnings import warnings_for
from tcon_flow.results.zone_rows import ZoneRows
from tcon_spec.curves import Reals
from tcon_spec.zones.spread import FULL_LEVEL


@dataclass(frozen=True)
class OutputFrame:
    source: Pixels
    output: Pixels
    duty: int
    gamma: Sequence[int | None] | None
    oled: tuple[int, int] | None
    decided: int
    on_pwm: bool
    levels: Integers | None = None  # of the zones, before the user's brightness
    leds: Integers | None = None  # in the chips


class Tally:
    def __init__(self, clip: Clip) -> None:
        self.rows = Rows(clip.design)
        self.previews = Previews(clip.count)
        self._clip = clip
        self._settings = clip.design.settings.effective()
        self._wear: dict[str, float] = {}
        self._meter = HarmMeter(self._settings.panel)
        self._drifts = array("h")
        self.zone_rows = ZoneRows(self._settings.zones)
        self._least_light, self._most_light = 1.0, 0.0

    def add(self, frame: OutputFrame) -> None:
        psnr, harm, zones = math.nan, None, []
        if frame.levels is not None:
            self.zone_rows.add(frame.leds)
            zones = [math.nan if frame.leds is None else frame.leds.mean()]
        if frame.output.shape == frame.source.shape and frame.levels is not None:
            sight = displayed(self._settings, frame.source, frame.output, frame.levels)
            psnr, harm = sight.psnr, self._meter.measure_shown(frame.source, sight.shown)
            zones += [sight.black_level, sight.halo]
            self._least_light = min(self._least_light, sight.light_range[0])
            self._most_light = max(self._most_light, sight.light_range[1])
            lit = ZoneShot(self._settings, frame.levels, sight.shown)
            self.previews.offer(
                Shot(len(self.rows), frame.source, frame.output, lit, frame.duty, psnr)
            )
        elif frame.output.shape == frame.source.shape:
            codes = [code for code in frame.gamma or () if code is not None]
            references = codes if len(codes) == 16 else None
            greys = optics.shown_greys(self._settings, frame.decided, references)
            psnr = optics.psnr(frame.source, frame.output, greys)
            harm = self._meter.measure(frame.source, frame.output, greys)
            shot = Shot(len(self.rows), frame.source, frame.output, greys, frame.duty, psnr)
            self.previews.offer(shot)
        self._add_wear(frame)
        if not frame.on_pwm:
            self.rows.unmeasured.add(len(self.rows))
        self.rows.add(frame.duty, psnr, frame.gamma, frame.oled, harm, zones)
        self._drifts.append(harm.brightened - harm.darkened if harm else 0)

    def _add_wear(self, frame: OutputFrame) -> None:
        panel = self._settings.panel
        wear = {"input": optics.oled_wear(panel, frame.source)}
        if self._settings.oled.max_shift and frame.output.size:
            wear["output"] = optics.oled_wear(panel, frame.output)
            wear["sticking_saved"] = optics.sticking_saved(panel, *(frame.oled or (0, 255)))
        for key, value in wear.items():
            self._wear[key] = self._wear.get(key, 0) + value

    def figures(self) -> dict[str, Any]:
        """The fields of a RunResult that come from the frames."""
        duties, psnr = self.rows["duty"], self.rows["psnr"]
        frames, backlight = len(duties), self._settings.backlight
        settled = self._clip.is_still and frames > self._clip.design.lag
        finite = psnr[np.isfinite(psnr)]
        has_floor = backlight.policy == "quality"
        power, contrast = duties / 255, optics.dynamic_contrast(map(int, np.unique(duties)))
        leaks = {}
        if "mean_level" in self.rows:
            power = np.nan_to_num(self.rows["mean_level"] / FULL_LEVEL, nan=1)
            contrast = max(1.0, float(self._most_light / self._least_light))
            first = min(self._clip.design.lag, frames - 1)  # before it, every LED is full
            leaks = {name: _highest(self.rows[name][first:]) for name in ("black_level", "halo")}
        return leaks | {
            "frames": frames,
            "saving": float(1 - power.mean()) if frames else 0.0,
            "settled_saving": float(1 - power[-1]) if settled else None,
            "psnr_lowest": float(finite.min()) if finite.size else None,
            "frames_below_psnr": int((finite < backlight.psnr).sum()) if has_floor else None,
            "dynamic_contrast": contrast,
            "oled_wear": {key: total / frames for key, total in self._wear.items()},
            "greys_lost": _worst(self.rows["greys_lost"], int),
            "ciede2000": _worst(self.rows["ciede2000"], float),
            # The first decision comes once after reset, and does not count as flicker.
            "flicker": _worst(self.rows["flicker"][self._clip.design.lag + 1 :], int),
            "warnings": warnings_for(self._clip.design, self.rows, self._drifts),
        }


def _worst(values: Reals, kind: type[float]) -> float | None:
    highest = _highest(values)
    return None if highest is None else kind(round(highest, 2))


def _highest(values: Reals) -> float | None:
    seen = values[~np.isnan(values)]
    return float(seen.max()) if seen.size else None
