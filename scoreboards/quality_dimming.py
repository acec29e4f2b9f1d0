"""The lowest backlight that keeps a PSNR floor, with each channel through the level map."""

from models.pipeline import Output
from scoreboards.patent import PatentScoreboard
from tcon_spec.settings import Settings


class QualityDimming(PatentScoreboard):
    name = "quality-dimming"

    def applies(self, settings: Settings, expected: Output) -> bool:
        return settings.backlight.policy == "quality" or expected.compensation == "channel"
