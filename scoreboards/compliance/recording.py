"""What crossed a design's pins from one reset on. Times are simulated nanoseconds."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from cocotb.simtime import get_sim_time

from cocotbext.tcon import Frame, GammaLatch, ProtocolError
from cocotbext.tcon.base import read
from scoreboards.observed import Pixels, Wave

UNKNOWN = -1  # the level of a pin with an X or Z


class Sent(NamedTuple):
    sequence: str
    picture: Pixels
    start_ns: float


@dataclass
class Recording:
    """Its methods are callbacks for the drivers and monitors of cocotbext.tcon.

    The last picture only flushes the design, and is not judged.
    """

    clock_ns: float
    sequence: str = "user"  # names the pictures that follow, in failure messages
    sent: list[Sent] = field(default_factory=list)
    frames: list[Frame] = field(default_factory=list)
    latches: list[GammaLatch] = field(default_factory=list)
    errors: list[tuple[float, str]] = field(default_factory=list)
    levels: dict[str, list[tuple[float, int]]] = field(default_factory=dict)

    def picture(self, picture: Pixels) -> None:
        self.sent.append(Sent(self.sequence, picture, get_sim_time("ns")))

    def frame(self, frame: Frame) -> None:
        self.frames.append(frame)

    def latch(self, latch: GammaLatch) -> None:
        self.latches.append(latch)

    def error(self, error: ProtocolError) -> None:
        self.errors.append((get_sim_time("ns"), str(error)))

    async def watch(self, role: str, pin: Any) -> None:
        """Record every change of `pwm` or `backlight_code`, until cancelled."""
        changes = self.levels.setdefault(role, [])
        while True:
            level = read(pin)
            changes.append((get_sim_time("ns"), UNKNOWN if level is None else level))
            await pin.value_change

    def clocks(self, ns: float) -> int:
        return round((ns - self.sent[0].start_ns) / self.clock_ns)

    def wave(self, role: str) -> Wave:
        """In clocks from the first picture, without glitches shorter than a clock."""
        settled = {self.clocks(ns): level for ns, level in self.levels[role]}
        return Wave.from_steps(list(settled), list(settled.values()), np.iinfo(np.int32).max)
