"""What the testbench knew when a test failed."""

from collections import deque
from dataclasses import dataclass, field

from scoreboards.base import Mismatch
from scoreboards.chip.algorithms import ShownFrame
from tb.bench import Bench
from tcon_spec.blocks import STAGES
from tcon_spec.design import Design

_FRAMES_KEPT = 2


@dataclass
class Evidence:
    build: Design
    aims: tuple[str, ...] = ()  # the modules that the test aims at
    now: int = 0
    mismatches: list[Mismatch] = field(default_factory=list)  # the earliest first
    frames: deque[ShownFrame] = field(default_factory=lambda: deque(maxlen=_FRAMES_KEPT))

    def close(self, bench: Bench) -> None:
        self.now = bench.now
        found = [mismatch for each in bench.checker.scoreboards for mismatch in each.mismatches]
        self.mismatches = sorted(found, key=self.order_of)

    def order_of(self, mismatch: Mismatch) -> tuple[int, int]:
        """A decision that is read during a frame was made before it, and so before its pixels."""
        clock = self.clock_of(mismatch)
        if mismatch.what.startswith(("decision.", "statistics.")):
            syncs = [frame.observed.sync for frame in self.frames if frame.observed.sync <= clock]
            return max(syncs, default=clock), 1
        return clock, 2 * (mismatch.clock is None)

    def frame_of(self, mismatch: Mismatch) -> ShownFrame | None:
        return next((one for one in reversed(self.frames) if one.index == mismatch.frame), None)

    def clock_of(self, mismatch: Mismatch) -> int:
        """A check of a whole frame has no clock of its own, and counts from its last pixel."""
        if mismatch.clock is not None:
            return mismatch.clock
        if (frame := self.frame_of(mismatch)) is None:
            return self.now
        starts = frame.observed.line_starts
        if mismatch.pixel and mismatch.pixel[1] < len(starts):
            x, y = mismatch.pixel
            return int(starts[y]) + x // self.build.links
        return int(starts[-1]) + frame.design.raster.active if len(starts) else frame.observed.sync


def stages_at_work(frame: ShownFrame) -> list[str]:
    """The stages of the pixel path that should have changed this frame, in their order."""
    settings, decision = frame.design.settings.effective(), frame.expected.decision
    by_decision = {
        "contrast": bool(decision.offsets.any()),
        "luma_gain": decision.compensation == "luma" and decision.duty < 255,
        "channel_map": decision.compensation == "channel" and decision.duty < 255,
        "zones": decision.drives is not None,
        "oled_range": (decision.low, decision.high) != (0, 255),
    }
    return [stage.name for stage in STAGES if by_decision.get(stage.name, stage.used(settings))]
