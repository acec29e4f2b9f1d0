"""Predicts `events.vblank` from the lines at the panel's pins."""

from scoreboards.chip.error_flags import ErrorFlags
from scoreboards.chip.recording import PinLog, Span
from scoreboards.chip.scans import Scans

_LATENCY = 3


class VerticalBlanks:
    def __init__(self, pins: PinLog, errors: ErrorFlags, scans: Scans) -> None:
        self._pins, self._errors, self._scans = pins, errors, scans
        self._lines_left = 0

    def follow(self, span: Span) -> None:
        """Call it once `scans` has the span's commits."""
        firsts = self._pins.wave("out_first", span.start - 1, span.end).rises.tolist()
        ends = self._pins.wave("out_de", span.start - 1, span.end).falls
        for start, end in zip([span.start, *firsts], [*firsts, span.end], strict=True):
            lines = ends[(start <= ends) & (ends < end)]
            if 0 < self._lines_left <= len(lines):
                last = int(lines[self._lines_left - 1])
                self._errors.must("vblank", last, last + _LATENCY)
            self._lines_left -= len(lines)
            if end < span.end:
                self._lines_left = self._scans.design_at(end).raster.height
        design = self._scans.design_at(span.start)
        if "power" in design.blocks and self._pins.was("backlight_enable", 0, *span):
            self._errors.may("vblank", span.start, span.end + design.raster.frame_clocks, "clamps")
