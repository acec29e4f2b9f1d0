"""DE, HS and VS at the output, and the marks of a frame's start."""

from typing import NamedTuple

import numpy as np

from scoreboards.base import Scoreboard
from scoreboards.chip.framing import InputFrame
from scoreboards.chip.recording import PinLog, Span
from scoreboards.observed import Line, Wave
from tcon_spec.design import DRAIN_CLOCKS, FRAME_GAP_LINES, Design
from tcon_spec.drive import LEAD_CLOCKS
from tcon_spec.timing import Raster

# A frame that is out of step cuts a pulse short this long before its first pixel.
_CUT_CLOCKS = LEAD_CLOCKS + 1


class _Grid(NamedTuple):
    raster: Raster
    origin: int  # a frame's first pixel


class Syncs(Scoreboard):
    """After a regular frame the syncs are known to the clock, until something moves them."""

    name = "syncs"

    def __init__(self, pins: PinLog, raster: Raster) -> None:
        super().__init__()
        self._pins = pins
        self.reset(0, raster)

    def reset(self, time: int, raster: Raster) -> None:
        self._raster = raster  # in force
        self._grid: _Grid | None = None
        self.position = time

    def check_frame(
        self, design: Design, number: int, span: Span, lines: list[Line], incoming: InputFrame
    ) -> None:
        """`lines` left the pins, and `incoming` is what came in."""
        raster, first, regular = design.raster, lines[0].start, incoming.is_regular(design)
        sync, end = span
        self.comparisons += len(lines)
        for line in lines:
            if line.end - line.start != raster.active:
                self.compare(
                    "clocks of DE", raster.active, line.end - line.start, number, line.start
                )
        # The line buffers let the first line go as the second comes, within a frame's gap.
        first_line = max(raster.h_total, incoming.lines[0].end - incoming.lines[0].start)
        limit = first_line + raster.h_total * (0 if regular else FRAME_GAP_LINES) + DRAIN_CLOCKS
        delay = first - sync
        self.require(
            0 < delay <= limit, "clocks to the first pixel", f"1 to {limit}", delay, number
        )
        for pin, time in (("out_first", first), ("frame_sync", sync)):
            edges = self._pins.wave(pin, sync - 1, end).edges.tolist()
            if pin == "out_first":  # black frames have theirs
                is_black = self._pins.wave("out_black", sync - 2, end).at
                edges = [edge for edge in edges if not is_black([edge - 1, edge]).any()]
            self.compare(f"edges of {pin}", [time, time + 1], edges, number, time)
        if regular:
            spacings = set(np.diff([line.start for line in lines]).tolist()) or {raster.h_total}
            self.compare("clocks between lines", {raster.h_total}, spacings, number, first)

    def start_grid(self, design: Design | None, first: int, hs_may_move: bool = False) -> None:
        """A frame starts. With no `design` it is not regular, and the syncs are not known."""
        grid = self._grid
        self.performs("syncs", irregular_frame=not design, short_line=hs_may_move)
        self._check_until(first - _CUT_CLOCKS)
        self._grid = _Grid(design.raster, first) if design else None
        if design and hs_may_move:
            self.position = first + design.raster.h_total
        elif design and (grid is None or (first - grid.origin) % design.raster.frame_clocks):
            self.position = first + design.raster.hsync_start

    def commit(self, time: int, design: Design) -> None:
        if design.raster != self._raster:
            self._check_until(time)
            self.performs("syncs", commit=True)
            self._grid, self._raster = None, design.raster

    def check(self, end: int) -> None:
        """With no pixel block, a frame whose sync is at `end` has moved the pulses just before."""
        self._check_until(end - _CUT_CLOCKS)

    def _check_until(self, until: int) -> None:
        """Each black frame starts a grid of its own."""
        start, end = self.position + _CUT_CLOCKS, min(until + _CUT_CLOCKS, self._pins.end)
        if start < end and self._pins.was("out_black", 1, start, end):
            for first in self._pins.wave("out_first", start - 1, end).rises.tolist():
                if self._pins.at("out_black", first):
                    self._check_grid(first - _CUT_CLOCKS)
                    self.performs("syncs")
                    self._grid = _Grid(self._raster, first)
                    self.position = first + self._raster.h_total  # its first HS may have moved
        self._check_grid(until)

    def _check_grid(self, until: int) -> None:
        start, self.position = self.position, max(self.position, until)
        if self._grid is None or until <= start:
            return
        raster, timing = self._grid.raster, self._grid.raster.timing
        hs = self._grid.origin + raster.hsync_start
        vs = hs + (raster.height + timing.v_front - 1) * raster.h_total
        for pin, origin, width, period, high in (
            ("out_hs", hs, raster.hsync_width, raster.h_total, timing.hsync_high),
            ("out_vs", vs, timing.v_sync * raster.h_total, raster.frame_clocks, timing.vsync_high),
        ):
            rises = np.arange(start - (start - origin) % period, until, period)
            times = np.stack((rises, rises + width), axis=1).ravel()
            wanted = Wave(times, np.resize([int(high), int(not high)], len(times)), until)
            self._compare_waves(
                pin, wanted.between(start, until), self._pins.wave(pin, start, until)
            )

    def check_running(self, raster: Raster, start: int, end: int) -> None:
        """With no video to go by, HS still comes once a line."""
        is_plain = not self._pins.was("out_black", 1, start, end + _CUT_CLOCKS)
        is_plain &= not self._pins.was("panel_power", 0, start - raster.h_total, end)
        if self._grid is None and is_plain and end - start > 4 * raster.h_total:
            rises = self._pins.wave("out_hs", start, end).rises
            spacings = set(np.diff(rises).tolist())
            self.compare("clocks between HS pulses", {raster.h_total}, spacings, clock=start)

    def _compare_waves(self, pin: str, wanted: Wave, seen: Wave) -> None:
        times = np.union1d(wanted.times, seen.times)
        wrong = times[wanted.at(times) != seen.at(times)]
        self.comparisons += len(times)
        if len(wrong):
            time = int(wrong[0])
            self.compare(pin, int(wanted.at(time)), int(seen.at(time)), clock=time)
