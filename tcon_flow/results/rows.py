"""The measurements of each output frame: frames.csv, and the report's charts."""

import math
from array import array
from collections.abc import Sequence

import numpy as np

from models.seen.viewer import View
from tcon_spec.blocks import GAMMA_BUSES
from tcon_spec.curves import Reals
from tcon_spec.design import Design

GAMMA_COLUMNS = tuple(f"gamma{channel}" for channel in range(16))
HARM_COLUMNS = "greys_lost", "ciede2000", "flicker"
ZONE_COLUMNS = "mean_level", "black_level", "halo"
_STYLES = {
    "psnr": ".3f",
    "ciede2000": ".2f",
    "mean_level": ".1f",
    "black_level": ".3e",
    "halo": ".3e",
}


class Rows:
    """Packed, so that a long run stays small. What was not seen is NaN."""

    def __init__(self, design: Design) -> None:
        names = ["duty", "psnr"]
        if design.blocks & GAMMA_BUSES:
            names += GAMMA_COLUMNS
        if "oled_range" in design.blocks:
            names += ["oled_low", "oled_high"]
        names += [*ZONE_COLUMNS * ("zones" in design.blocks), "flash", "misses", *HARM_COLUMNS]
        self._columns = {name: array("d") for name in names}
        self._dims = design.settings.effective().backlight.policy != "off"
        self.unmeasured: set[int] = set()  # frames whose duty was not seen on the PWM pin

    def __len__(self) -> int:
        return len(self._columns["duty"])

    def __contains__(self, name: str) -> bool:
        return name in self._columns

    def __getitem__(self, name: str) -> Reals:
        return np.array(self._columns[name])

    def add(
        self,
        duty: int,
        gamma: Sequence[int | None] | None,
        oled: tuple[int, int] | None,
        mean_level: float | None,
        view: View | None,
    ) -> None:
        seen: dict[str, float | None] = {"duty": duty, "mean_level": mean_level}
        seen.update(zip(GAMMA_COLUMNS, gamma or (), strict=False))
        seen.update(zip(("oled_low", "oled_high"), oled or (), strict=False))
        if view:
            seen.update((name, getattr(view, name)) for name in ("psnr", "black_level", "halo"))
            seen.update((name, getattr(view.harm, name)) for name in HARM_COLUMNS)
            seen["flash"] = round(view.flash or 0)
            seen["misses"] = view.misses and self._dims
        for name, column in self._columns.items():
            value = seen.get(name)
            column.append(math.nan if value is None else value)

    def to_csv(self) -> str:
        styles = [_STYLES.get(name, ".0f") for name in self._columns]
        lines = [",".join(["frame", *self._columns])]
        for frame, row in enumerate(zip(*self._columns.values(), strict=True)):
            cells = [
                "" if math.isnan(v) else format(v, s) for v, s in zip(row, styles, strict=True)
            ]
            if frame in self.unmeasured:
                cells[0] = ""
            lines.append(",".join([str(frame), *cells]))
        return "\n".join(lines) + "\n"
