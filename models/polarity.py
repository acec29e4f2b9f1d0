"""The polarity of each frame, as docs/panel.md gives it."""

from tcon_spec.design import Design
from tcon_spec.drive import BALANCE_LIMIT_BITS


class Polarity:
    """Call `start` for each frame, black ones too, and `hold` for the time that passes."""

    def __init__(self) -> None:
        self.is_odd = True  # so that the first frame is even
        self.excess = 0  # clocks spent in odd frames, minus those in even frames
        self._has_begun = False

    def hold(self, clocks: int, design: Design) -> None:
        if not design.settings.panel.dc_balance:
            self.excess = 0
        elif self._has_begun:
            sign, limit = 1 if self.is_odd else -1, design.raster.frame_clocks << BALANCE_LIMIT_BITS
            lead = sign * self.excess
            self.excess = sign * max(lead, min(lead + clocks, limit))

    def margin(self, design: Design) -> int:
        """The clocks by which the other polarity's lead exceeds half a frame time."""
        lead = -self.excess if self.is_odd else self.excess
        return lead - design.raster.frame_clocks // 2

    def start(self, repeats: bool) -> None:
        """A picture `repeats` the last polarity if the margin is positive.

        A black frame never does.
        """
        self.is_odd, self._has_begun = self.is_odd == repeats, True
