"""KR20030092562A: each channel through a 10-bit curve, and back to the panel's bits by FRC."""

import numpy as np

from models import frc
from models.color import color_codes
from models.pipeline import Decision
from models.pixels import GREYS, Pixels
from scoreboards.patent import PatentScoreboard, Shown

_CHANNELS = np.arange(3)
_FRC_FRAMES = 4


class ColorCorrection(PatentScoreboard):
    """Takes pictures and frames. Any PWM periods must be those of the full backlight."""

    name = "color-correction"
    needs = ({"color_formula", "color_table", "color_interpolate"},)
    allows = frozenset({"frc"})

    def reset_model(self) -> None:
        self._codes = color_codes(self.settings.color)  # [grey, channel]

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        color, bits = self.settings.color, self.settings.panel.bits
        return frc.dither(picture, self._codes, color.frc, bits, index)

    def check_promises(self, shown: Shown) -> None:
        if self.settings.color.method == "formula":
            self._check_the_formula_is_followed(shown)
        if self.settings.color.frc != "off":
            self._check_flat_blocks_average_to_the_curve(shown)
        if self.settings.color.frc == "temporal" and (shown.index + 1) % _FRC_FRAMES == 0:
            self._check_still_pixels_average_to_the_curve(self.shown[-_FRC_FRAMES:])
        if self.settings.panel.bits == 6:
            self.check_within("low pins of a 6-bit panel", 0, 0, shown.pixels & 3, shown.index)

    def _check_the_formula_is_followed(self, shown: Shown) -> None:
        """Each output is a step of the panel on one side or the other of the real curve."""
        color, greys = self.settings.color, GREYS[:, None]
        boundary = np.array(color.boundary)
        below = color.offset * (1 - (abs(boundary - greys) / boundary) ** color.order_below)
        away = (abs(greys - boundary) / (255 - boundary)) ** color.order_above
        above = (color.offset_above or color.offset) * (1 - away)
        curve = (greys + np.where(greys < boundary, below, above) / 4).clip(0, self._white)
        wanted, slack = curve[shown.picture, _CHANNELS], self._step + self.tolerance.greys
        self.check_within("formula", wanted - slack, wanted + slack, shown.pixels, shown.index)

    def _check_flat_blocks_average_to_the_curve(self, shown: Shown) -> None:
        """The two bits that the panel lacks are shown by how many of four pixels are raised."""
        height, width = (size // 2 * 2 for size in shown.pixels.shape[:2])
        sent, came = (
            np.stack([image[y:height:2, x:width:2] for y in (0, 1) for x in (0, 1)])
            for image in (shown.picture, shown.pixels)
        )
        self._check_average("mean of a flat 2x2 block", sent, came, shown.index)

    def _check_still_pixels_average_to_the_curve(self, cycle: list[Shown]) -> None:
        """And by how many of four frames."""
        if len(cycle) == _FRC_FRAMES and len({each.pixels.shape for each in cycle}) == 1:
            sent = np.stack([each.picture for each in cycle])
            came = np.stack([each.pixels for each in cycle])
            self._check_average("mean of four frames", sent, came, cycle[-1].index)

    def _check_average(self, what: str, sent: Pixels, came: Pixels, index: int) -> None:
        """Wherever all four inputs are the same."""
        wanted = np.minimum(self._codes[sent[0], _CHANNELS] / 4, self._white)
        slack = self.tolerance.codes / 4 + (self._step > 1) / 2  # six bits round the code first
        alike = (sent == sent[0]).all(axis=(0, 3))
        self.check_within(what, wanted - slack, wanted + slack, came.mean(axis=0), index, alike)

    @property
    def _step(self) -> int:
        """Between two of the panel's levels, on the eight pins."""
        return 1 << 8 - self.settings.panel.bits

    @property
    def _white(self) -> int:
        return 256 - self._step
