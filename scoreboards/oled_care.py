"""KR101936679B1: the range narrows with the picture level, and sharpening stays inside it."""

from models.pipeline import Output
from scoreboards.patent import PatentScoreboard, ShownFrame
from tcon_spec.settings import Settings


class OledCare(PatentScoreboard):
    name = "oled-care"

    def applies(self, settings: Settings, expected: Output) -> bool:
        narrowed = (expected.low, expected.high) != (0, 255)
        return narrowed or settings.oled.max_shift > 0 or settings.oled.sharpen > 0

    def check_claims(self, frame: ShownFrame, settings: Settings) -> None:
        """No output leaves the range, not even in the rows of a broken frame."""
        if frame.pixels.size and settings.color.method == "off" and settings.panel.bits == 8:
            low, high = frame.expected.low, frame.expected.high
            lowest, highest = int(frame.pixels.min()), int(frame.pixels.max())
            inside, seen = low <= lowest and highest <= high, f"{lowest} to {highest}"
            self.require(
                inside, "range of the output", f"within {low} to {high}", seen, frame.index
            )
