"""Measure each output frame as it arrives, keeping little of it."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from models import optics
from models.pixels import Integers, SkipRepeats
from models.seen.frame import LitFrame
from models.seen.viewer import View, Viewer
from tcon_flow.inputs.request import Clip
from tcon_flow.report.playback import Playback
from tcon_flow.report.previews import Previews, Shot, ZoneShot
from tcon_flow.results.rows import Rows
from tcon_flow.results.warnings import warnings_for
from tcon_flow.results.zone_rows import ZoneRows
from tcon_spec.curves import Reals


@dataclass(frozen=True)
class OutputFrame:
    lit: LitFrame
    duty: int
    gamma: Sequence[int | None] | None
    oled: tuple[int, int] | None
    on_pwm: bool
    leds: Integers | None = None  # in the chips


class Tally:
    def __init__(self, clip: Clip) -> None:
        self.rows = Rows(clip.design)
        self.previews, self.playback = Previews(clip.count), Playback(clip.design)
        self._clip = clip
        self._settings = clip.design.settings.effective()
        self._wear: dict[str, float] = {}
        self._input_wear = SkipRepeats(optics.oled_wear)
        self._viewer = Viewer(clip.design)
        self._has_flash = False
        self._drifts, self._powers = array("h"), array("d")
        self.zone_rows = ZoneRows(self._settings.zones)
        self._least_light, self._most_light = math.inf, 0.0

    def add(self, frame: OutputFrame) -> None:
        lit, has_zones = frame.lit, isinstance(frame.lit.light, np.ndarray)
        view = self._view(frame) if lit.pixels.shape == lit.source.shape else None
        if has_zones:
            self.zone_rows.add(frame.leds)
        self._add_wear(frame)
        if not frame.on_pwm:
            self.rows.unmeasured.add(len(self.rows))
        mean_level = None if frame.leds is None else float(frame.leds.mean())
        self.rows.add(frame.duty, frame.gamma, frame.oled, mean_level, view)
        self._drifts.append(view.harm.brightened - view.harm.darkened if view else 0)
        self._powers.append(view.power if view else frame.duty / 255)

    def _view(self, frame: OutputFrame) -> View:
        lit, number = frame.lit, len(self.rows)
        view = self._viewer.view(lit)
        self._has_flash |= view.flash is not None
        if view.power:
            self._least_light = min(self._least_light, view.light_range[0])
            self._most_light = max(self._most_light, view.light_range[1])
        zones = ZoneShot(self._settings, lit.light) if isinstance(lit.light, np.ndarray) else None
        pictures = lit.source, lit.pixels, view.shown, view.knees
        self.previews.offer(Shot(number, *pictures, frame.duty, view.psnr, zones))
        self.playback.offer(number, lit, view)
        return view

    def _add_wear(self, frame: OutputFrame) -> None:
        panel = self._settings.panel
        wear = {"input": self._input_wear(panel, frame.lit.source)}
        if self._settings.oled.max_shift and frame.lit.pixels.size:
            wear["output"] = optics.oled_wear(panel, frame.lit.pixels)
            wear["sticking_saved"] = optics.sticking_saved(panel, *(frame.oled or (0, 255)))
        for key, value in wear.items():
            self._wear[key] = self._wear.get(key, 0) + value

    def figures(self) -> dict[str, Any]:
        """The fields of a RunResult that come from the frames."""
        psnr, power = self.rows["psnr"], np.array(self._powers)
        frames, backlight = len(power), self._settings.backlight
        settled = self._clip.is_still and frames > self._clip.design.lag
        finite = psnr[np.isfinite(psnr)]
        has_floor = backlight.policy == "quality"
        missed = int(np.nansum(self.rows["misses"]))
        leaks = {}
        if "mean_level" in self.rows:
            first = min(self._clip.design.lag, frames - 1)  # before it, every LED is full
            leaks = {name: _highest(self.rows[name][first:]) for name in ("black_level", "halo")}
        return leaks | {
            "frames": frames,
            "saving": float(1 - power.mean()) if frames else 0.0,
            "settled_saving": float(1 - power[-1]) if settled else None,
            "psnr_lowest": float(finite.min()) if finite.size else None,
            "frames_below_psnr": int((finite < backlight.psnr).sum()) if has_floor else None,
            "misses": None if backlight.policy == "off" else missed,
            "dynamic_contrast": max(1.0, self._most_light / self._least_light),
            "oled_wear": {key: total / frames for key, total in self._wear.items()},
            "greys_lost": _worst(self.rows["greys_lost"], int),
            "ciede2000": _worst(self.rows["ciede2000"], float),
            # The first decision comes once after reset, and does not count as flicker.
            "flicker": _worst(self.rows["flicker"][self._clip.design.lag + 1 :], int),
            "flash": _worst(self.rows["flash"], int) if self._has_flash else None,
            "warnings": warnings_for(self._clip.design, self.rows, self._drifts),
        }


def _worst(values: Reals, kind: type[float]) -> float | None:
    highest = _highest(values)
    return None if highest is None else kind(round(highest, 2))


def _highest(values: Reals) -> float | None:
    seen = values[~np.isnan(values)]
    return float(seen.max()) if seen.size else None
