"""KR20030092562A: each channel through a 10-bit curve, and back to the panel's bits by FRC."""

from collections import deque
from collections.abc import Sequence

import numpy as np

from models import frc
from models.color import color_codes
from models.pipeline import Decision
from models.pixels import GREYS, Pixels
from scoreboards.patent import PatentScoreboard
from scoreboards.promises import Shown
from tcon_spec.curves import Reals
from tcon_spec.settings import Settings

_METHODS = {"color_formula", "color_table", "color_interpolate"}
_FRC_FRAMES = 4


class ColorCorrection(PatentScoreboard):
    """Takes pictures and frames. Any PWM periods must be those of the full backlight."""

    name = "color-correction"
    needs = (_METHODS,)
    allows = frozenset({"frc"})

    def reset_model(self) -> None:
        self._recent: deque[Shown] = deque(maxlen=_FRC_FRAMES)

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        color, bits = self.settings.color, self.settings.panel.bits
        return frc.dither(picture, color_codes(color), color.frc, bits, index)

    def applies(self, settings: Settings, decision: Decision) -> bool:
        return settings.color.method != "off" or settings.panel.bits == 6

    def check_promises(self, shown: Shown) -> None:
        color = shown.settings.color
        if shown.settings.panel.bits == 6:
            self.check_within("low pins of a 6-bit panel", 0, 0, shown.output & 3, shown.index)
        if not (shown.passed_only("frc") and shown.pixels.size):
            return
        if color.method == "formula":
            self._check_the_formula_is_followed(shown)
        if color.frc != "off":
            self._check_flat_blocks_average_to_the_curve(shown)
        if color.frc == "temporal":
            self._recent.append(shown)
            self._check_still_pixels_average_to_the_curve(shown)

    def _check_the_formula_is_followed(self, shown: Shown) -> None:
        """Each output is a step of the panel on one side or the other of the real curve."""
        color, greys, step = shown.settings.color, GREYS[:, None], _step(shown)
        boundary = np.array(color.boundary)
        below = color.offset * (1 - (abs(boundary - greys) / boundary) ** color.order_below)
        away = (abs(greys - boundary) / (255 - boundary)) ** color.order_above
        above = (color.offset_above or color.offset) * (1 - away)
        curve = (greys + np.where(greys < boundary, below, above) / 4).clip(0, 256 - step)
        slack = step + self.tolerance.greys
        lowest, highest = _bounds(shown.picture, curve - slack, curve + slack)
        self.check_within("formula", lowest, highest, shown.pixels, shown.index)

    def _check_flat_blocks_average_to_the_curve(self, shown: Shown) -> None:
        """The two bits that the panel lacks are shown by how many of four pixels are raised."""
        height, width = (size // 2 * 2 for size in shown.pixels.shape[:2])
        sent, came = (
            [_each_other(image[y:height:2, :width], x) for y in (0, 1) for x in (0, 1)]
            for image in (shown.picture, shown.pixels)
        )
        self._check_average("mean of a flat 2x2 block", sent, came, shown)

    def _check_still_pixels_average_to_the_curve(self, shown: Shown) -> None:
        """And by how many of four frames."""
        cycle = [(each.number, each.settings, each.pixels.shape) for each in self._recent]
        numbers = range(shown.number // _FRC_FRAMES * _FRC_FRAMES, shown.number + 1)
        wanted = [(number, shown.settings, shown.pixels.shape) for number in numbers]
        if len(cycle) == _FRC_FRAMES and cycle == wanted:
            sent, came = zip(*((each.picture, each.pixels) for each in self._recent), strict=True)
            self._check_average("mean of four frames", sent, came, shown)

    def _check_average(
        self, what: str, sent: Sequence[Pixels], came: Sequence[Pixels], shown: Shown
    ) -> None:
        """Wherever all four inputs are the same. It compares their sum, in quarters of a level."""
        step, is_equal = (
            _step(shown),
            (sent[1] == sent[0]) & (sent[2] == sent[0]) & (sent[3] == sent[0]),
        )
        alike = is_equal[..., 0] & is_equal[..., 1] & is_equal[..., 2]
        if not alike.any():
            return
        wanted = np.minimum(color_codes(shown.settings.color), 4 * (256 - step))
        slack = self.tolerance.codes + 2 * (step > 1)  # six bits round the code first
        lowest, highest = _bounds(sent[0], wanted - slack, wanted + slack)
        total = came[0].astype(np.int16) + came[1] + came[2] + came[3]
        self.check_within(what, lowest, highest, total, shown.index, alike)


def _step(shown: Shown) -> int:
    """Between two of the panel's levels, on the eight pins."""
    return 1 << 8 - shown.settings.panel.bits


def _each_other(rows: Pixels, first: int) -> Pixels:
    return rows.take(np.arange(first, rows.shape[1], 2), axis=1)


def _bounds(picture: Pixels, lowest: Reals, highest: Reals) -> tuple[np.ndarray, ...]:
    """The whole numbers within two tables by grey level and channel, for each sub-pixel."""
    entries = picture + np.tile(np.array([0, 256, 512], np.uint16), (picture.shape[1], 1))
    tables = np.ceil(lowest), np.floor(highest)
    return tuple(table.T.astype(np.int16).ravel().take(entries) for table in tables)
