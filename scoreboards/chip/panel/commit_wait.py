"""No lock-out: a commit takes effect in time, whatever the registers hold and the source does."""

from collections import deque

from scoreboards.chip.panel.pin_checker import PinChecker
from scoreboards.chip.recording import Recording, Span, take_while
from tcon_spec.design import Design
from tcon_spec.registers import register_map

_FRAMES_ALLOWED = 4


class CommitWait(PinChecker):
    """It checks each commit for which the shadow register holds the frame time of `design`."""

    name = "commit wait"

    def __init__(self, design: Design, start: int) -> None:
        super().__init__(start)
        layout, self._frame_clocks = register_map(design), design.raster.frame_clocks
        self._frame, self._control = layout["frame"].address, layout["control"].address
        self._has_frame_time = True
        self._open: deque[Span] = deque()
        self.longest = 0  # in clocks

    def check(self, recording: Recording) -> None:
        pins = recording.pins
        for access in recording.accesses:
            is_done = not (access.refused or access.aborted)
            if access.write and access.address == self._frame:
                self._has_frame_time = is_done and access.data == self._frame_clocks
            elif access.write and access.address == self._control and is_done:
                deadline = access.end + _FRAMES_ALLOWED * self._frame_clocks
                self._open.append(Span(access.end, deadline))
            while not self._has_frame_time and self._open and self._open[-1].end >= access.start:
                self._open.pop()
                self.performs("commit_wait", other_frame_time=True)
        for start, end in take_while(self._open, lambda span: span.end <= pins.end):
            pending = pins.wave("commit_pending", start, end)
            taken = int(min([*pending.times[pending.values == 0], end]))
            if self.performs("commit_wait", stopped_clock=pins.was("clk_stopped", 1, start, taken)):
                self.longest = max(self.longest, taken - start)
                wanted = f"within {_FRAMES_ALLOWED} frame times"
                self.require(taken < end, "a commit", wanted, "still pending", clock=start)
        self.position = self._open[0].start if self._open else pins.end
