"""The measured curves as they were read, so that a wrong reading is seen at a glance."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from tcon_flow.report.charts import Axis, Chart, Line, axes, round_ticks
from tcon_spec.settings import Settings

_GREYS = np.arange(256)
_GREY_AXIS = ("grey level", 0, 255, {float(grey): str(grey) for grey in (0, 64, 128, 192, 255)})
_SHARE_AXIS = ("", 0, 1, {quarter / 4: f"{25 * quarter}%" for quarter in range(5)})
_CODE_AXIS = ("", 0, 1023, {float(code): str(code) for code in (0, 256, 512, 768, 1023)})
_USUAL_GAMMA = 2.2
_MOST_POINTS = 600


def curve_charts(settings: Settings, size: tuple[int, int]) -> Iterator[Chart]:
    if light := settings.panel.curve:
        x, y = axes(size, _GREY_AXIS, _SHARE_AXIS)
        usual = _path(_GREYS, (_GREYS / 255) ** _USUAL_GAMMA, x, y)
        lines = [
            Line(f"gamma {_USUAL_GAMMA}, to compare", "c5", usual),
            Line(f"as read: {light[128]:.1%} at grey 128", "c0", _path(_GREYS, light, x, y)),
        ]
        yield Chart("panel.curve: light", size, x, y, lines)
    if cell := settings.panel.vt_curve:
        volts, shares = np.array(cell).T
        low, high = math.floor(volts[0]), math.ceil(volts[-1])
        x, y = axes(size, ("volts", low, high, round_ticks(low, high, 8)), _SHARE_AXIS)
        label = f"as read: from {volts[0]:.3g} V to {volts[-1]:.3g} V"
        lines = [Line(label, "c0", _path(volts, shares, x, y))]
        yield Chart("panel.vt_curve: transmittance", size, x, y, lines)
    if table := settings.color.curve:
        x, y = axes(size, _GREY_AXIS, _CODE_AXIS)
        looks = (("red", "c4"), ("green", "c1"), ("blue", "c0"))
        lines = [
            Line(f"{name}: {codes[128]} at grey 128", style, _path(_GREYS, codes, x, y))
            for (name, style), codes in zip(looks, np.array(table).T, strict=True)
        ]
        yield Chart("color.curve: 10-bit codes", size, x, y, lines)


def _path(across: ArrayLike, up: ArrayLike, x: Axis, y: Axis) -> str:
    points = np.column_stack([across, up])
    kept = np.linspace(0, len(points) - 1, min(len(points), _MOST_POINTS)).round().astype(int)
    return "M" + "L".join(f"{x.at(at)} {y.at(value)}" for at, value in points[kept].tolist())
