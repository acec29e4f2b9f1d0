"""Whether the zones' solver had finished when the next frame ended."""

import numpy as np

from scoreboards.chip.recording import Recording, Span
from tcon_spec.design import DECIDE_CLOCKS, DRAIN_CLOCKS, Design
from tcon_spec.zones.timing import row_clocks, solver_clocks


class SolverDeadline:
    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._ends: Span | None = None
        self.was_close = False  # the last `is_cut` had to go by the pins

    def start(self, steps_begin: Span, design: Design) -> None:
        zones = design.settings.zones
        clocks = solver_clocks(zones, design.raster, design.zone_rounds)
        before = DRAIN_CLOCKS + DECIDE_CLOCKS + row_clocks(zones)
        before += design.build_clocks
        self._ends = Span(steps_begin.start + clocks, steps_begin.end + before + clocks)

    def is_cut(self, steps_begin: Span) -> bool:
        """Near the deadline, the next LED levels tell: an unfinished solve makes them all equal."""
        ends, self._ends, self.was_close = self._ends, None, False
        if ends is None or steps_begin.start >= ends.end:
            return False
        if steps_begin.end < ends.start:
            return True
        self.was_close = True
        for write in self._recording.led_writes:
            if write.time > steps_begin.start and write.levels is not None:
                return len(np.unique(write.levels[write.levels > 0])) == 1
        return False
