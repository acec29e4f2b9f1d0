"""CN100435202C: the frame's mode or mean picks a backlight level, and contrast is stretched."""

from models.pipeline import Output
from scoreboards.patent import PatentScoreboard
from tcon_spec.settings import Settings


class RegionDimming(PatentScoreboard):
    name = "region-dimming"

    def applies(self, settings: Settings, expected: Output) -> bool:
        return settings.backlight.policy == "regions" or settings.contrast.strength > 0
