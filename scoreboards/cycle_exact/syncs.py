"""DE, HS and VS at the output, and the marks of a frame's start."""

from typing import NamedTuple

import numpy as np

from scoreboards.base import Scoreboard
from scoreboards.cycle_exact.arrivals import Arrival
from scoreboards.cycle_exact.recording import PinLog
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

    def __init__(self, pins: PinLog) -> None:
        super().__init__()
        self._pins = pins
        self.reset(0)

    def reset(self, time: int) -> None:
        self._grid: _Grid | None = None
        self.position = time

    def check_frame(
        self, design: Design, number: int, sync: int, lines: list[Line], arrival: Arrival, end: int
    ) -> None:
        """`lines` left the pins, and `arrival` is what came in."""
        raster, first, regular = design.raster, lines[0].start, arrival.is_regular(design)
        self.comparisons += len(lines)
        for line in lines:
            if line.end - line.start != raster.active:
                self.compare(
                    "clocks of DE", raster.active, line.end - line.start, number, line.start
                )
        # The line buffers let the first line go as the second comes, within a frame's gap.
        first_line = max(raster.h_total, arrival.lines[0].end - arrival.lines[0].start)
        limit = first_line + raster.h_total * (0 if regular else FRAME_GAP_LINES) + DRAIN_CLOCKS
        delay = first - sync
        self.require(
            0 < delay <= limit, "clocks to the first pixel", f"1 to {limit}", delay, number
        )
        for pin, time in (("out_first", first), ("frame_sync", sync)):
            edges = self._pins.wave(pin, sync - 1, end).edges.tolist()
            self.compare(f"edges of {pin}", [time, time + 1], edges, number, time)
        if regular:
            spacings = set(np.diff([line.start for line in lines]).tolist()) or {raster.h_total}
            self.compare("clocks between lines", {raster.h_total}, spacings, number, first)

        grid = self._grid
        on_time = grid is not None and (first - grid.origin) % raster.frame_clocks == 0
        self._check_until(first - _CUT_CLOCKS)
        self._grid = _Grid(raster, first) if regular else None
        if not on_time:
            self.position = first + raster.hsync_start

    def commit(self, time: int, design: Design) -> None:
        if self._grid and design.raster != self._grid.raster:
            self._check_until(time)
            self._grid = None

    def check(self, end: int) -> None:
        """With no pixel block, a frame whose sync is at `end` has moved the pulses just before."""
        self._check_until(end - _CUT_CLOCKS)

    def _check_until(self, until: int) -> None:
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
        if self._grid is None and end - start > 4 * raster.h_total:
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
