"""CN101388183A: the backlight dims, and the pixels' luma makes up for it."""

from models.pipeline import Output
from scoreboards.patent import PatentScoreboard
from tcon_spec.settings import Settings


class DataDimming(PatentScoreboard):
    name = "data-dimming"

    def applies(self, settings: Settings, expected: Output) -> bool:
        by_threshold = settings.backlight.policy == "threshold"
        return expected.compensation == "luma" or (
            by_threshold and settings.backlight.compensation != "gamma"
        )
