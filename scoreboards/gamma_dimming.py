"""KR20090031199A: the backlight dims, and the gamma references make up for it."""

from models.gamma_references import references
from models.pipeline import Output
from scoreboards.patent import PatentScoreboard, ShownFrame
from tcon_spec.settings import Settings


class GammaDimming(PatentScoreboard):
    name = "gamma-dimming"

    def applies(self, settings: Settings, expected: Output) -> bool:
        return "gamma" in (expected.compensation, settings.backlight.compensation)

    def check_claims(self, frame: ShownFrame, settings: Settings) -> None:
        """The part holds the references of the very duty that is on the pin."""
        backlight, duty = settings.backlight, frame.duty
        unscaled = backlight.brightness == 255 and duty is not None and duty > backlight.floor
        if duty and unscaled and frame.references_known and frame.expected.compensation == "gamma":
            what = f"references at duty {duty}"
            self.compare(what, references(settings, duty), frame.references, frame.index)
