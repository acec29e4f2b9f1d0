"""One checked output frame, as the cover points take it."""

from dataclasses import dataclass
from functools import cached_property

from models.histogram import Histograms
from models.pipeline import Output
from models.pixels import Pixels
from scoreboards.observed import ObservedFrame
from tcon_spec.design import Design
from tcon_spec.settings import Settings


@dataclass(frozen=True)
class Seen:
    design: Design  # in force
    observed: ObservedFrame
    matched: Output  # what the scoreboards found the pins to agree with
    source: Pixels

    @cached_property
    def settings(self) -> Settings:
        return self.design.settings.effective()

    @cached_property
    def histograms(self) -> Histograms:
        return Histograms(self.source)

    def pin(self, name: str, clocks_in: int = 0) -> int:
        """A pin's level, so many clocks after the frame's first pixel."""
        return int(self.observed.pins[name].at(self.observed.line_starts[0] + clocks_in))
