"""KR20030092562A: each channel through a 10-bit curve, and back to the panel's bits by FRC."""

import numpy as np

from models.pipeline import Output
from scoreboards.patent import PatentScoreboard, ShownFrame
from tcon_spec.settings import Settings


class ColorCorrection(PatentScoreboard):
    name = "color-correction"

    def applies(self, settings: Settings, expected: Output) -> bool:
        return settings.color.method != "off" or settings.panel.bits == 6

    def check_claims(self, frame: ShownFrame, settings: Settings) -> None:
        if settings.panel.bits == 6:
            used = int(np.count_nonzero(frame.pixels & 3))
            self.compare("sub-pixels that use a 6-bit panel's low pins", 0, used, frame.index)
