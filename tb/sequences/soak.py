"""Random faults, for as many frames as are wanted, checked by every scoreboard.

An episode is one to three frames with faults, and then clean ones. The scoreboards check all that
can be predicted throughout, and the error bits are cleared after every frame, so each fault has to
set its own. The second clean frame must be exact in full, with nothing flagged; if the fail-safe
had no picture from the first and goes black, that holds for the frame after the next picture.
"""

from collections import Counter, deque
from collections.abc import Callable
from typing import Any

import numpy as np

from scoreboards.chip.algorithms import ShownFrame
from scoreboards.chip.recording import RELOCK_CLOCKS
from scoreboards.observed import Transfer
from tb.bench import Bench
from tb.pictures import scene
from tb.sequences.random_settings import random_algorithms
from tcon_spec.design import FRAME_GAP_LINES
from tcon_spec.registers import register_map
from tcon_spec.timing import Raster

# A frame that was dropped, or that came with no lock, is flagged as that and not for its size.
_HIDDEN_BY = {"line": {"late", "lock"}, "height": {"late", "lock"}}
_LINES_LOGGED = 24


def blind_clocks(raster: Raster) -> int:
    """A frame that starts this soon after a reset has no lock or no gap before it."""
    return 2 * RELOCK_CLOCKS + FRAME_GAP_LINES * raster.h_total


class Soak:
    """`counts` has the frames sent, the faults made, and the frames that set each error bit."""

    def __init__(self, bench: Bench, rng: np.random.Generator) -> None:
        self.counts: Counter[str] = Counter()
        self._bench, self._rng = bench, rng
        self._raster = bench.design.raster
        self._faults: dict[str, Callable[[], None]] = {
            "broken line": self._break_line,
            "wrong height": self._change_height,
            "frame early or late": self._shift_frame,
            "stopped video": self._stop_video,
            "lost lock": self._lose_lock,
            "NACK": self._nack,
            "clock stretch": self._stretch,
            "memory stall": self._stall_memory,
            "memory error": self._fail_memory,
            "pixel reset": self._reset_core,
            "bus reset": self._reset_bus,
            "register access": self._touch_registers,
        }
        self._log: deque[str] = deque(maxlen=_LINES_LOGGED)
        self._due: list[str] = []
        self._flagged: set[str] = set()
        self._quiet_at = 0  # when the episode's last fault is over
        self._shape: dict[str, Any] = {}
        self._rows = 0
        self._was_reset = False
        self._last: ShownFrame | None = None
        bench.keeps_history = False
        bench.source.junk = True
        bench.checker.on_frame.append(self._see_frame)
        bench.checker.on_event.append(self._see_event)

    async def run(self, frames: int) -> None:
        """A failure prints the last frames' faults, since a long soak's waves are too large."""
        self._bench.set_clocks(pclk=0.6)
        try:
            while self.counts["frames"] < frames:
                await self._episode()
        except AssertionError:
            print(*self._log, self._bench.design.settings, sep="\n")
            raise

    async def _episode(self) -> None:
        bench, rng = self._bench, self._rng
        self._due, self._flagged, self._was_reset = [], set(), False
        if rng.random() < 0.5:
            self.counts["change of settings"] += 1
            self._ends_after(bench.stage(after=self._random_clock(), **self._new_settings()) + 64)
        for _ in range(rng.integers(1, 4)):
            faults = rng.choice(list(self._faults), rng.integers(1, 4), replace=False)
            await self._send(*faults.tolist())
        while bench.now < self._quiet_at:
            await self._send()
        bench.gamma.heal()
        bench.memory.stall_randomly(0)
        start = bench.now
        await self._send()
        # A frame that was dropped as late, or only stored, does not restart the fail-safe's timer.
        last = self._last
        was_unseen = last is None or last.observed.sync < start or last.expected.pixels is None

        if not self._was_reset:  # which clears the flags; the scoreboards follow that
            for error in self._due:
                seen = self._flagged & {error, *_HIDDEN_BY.get(error, ())}
                assert seen, f"errors.{error} was not set by clock {bench.now}"
        start = bench.now
        flagged = await self._send()
        if was_unseen and self._last and ("lost" in flagged or self._last.was_covered):
            self.counts["recoveries through a black frame"] += 1
            if self._last.expected.pixels is None:
                await self._send()
            start, flagged = bench.now, await self._send()
        assert not flagged, f"{flagged} flagged in the second clean frame, at clock {start}"
        assert self._is_exact(start), f"the second clean frame, at clock {start}, is not exact"
        self.counts["recoveries"] += 1

    def _is_exact(self, start: int) -> bool:
        frame = self._last
        if frame is None or frame.observed.sync < start or not frame.whole:
            return False
        # With the frame buffer just turned on, the model says that nothing leaves yet.
        expected = frame.expected.pixels
        if expected is None:
            return len(frame.pixels) == 0
        return np.array_equal(frame.pixels, expected)

    async def _send(self, *faults: str) -> set[str]:
        """One frame. Returns the errors that it set."""
        self._shape, self._rows = {}, self._raster.height
        for fault in faults:
            self._faults[fault]()
        if faults and self._rng.random() < 0.5:  # so it may meet a black frame
            self._shape["at_once"] = True
        if "line_clocks" in self._shape:
            ((row, clocks),) = self._shape["line_clocks"].items()
            self._shape["line_clocks"] = {row % self._rows: clocks}
        self.counts.update([*faults, "frames"])
        self._log.append(
            f"clock {self._bench.now}: {self._rows} rows {self._shape} with {list(faults)}, "
            f"and the episode's faults and settings are over by {self._quiet_at}"
        )
        await self._bench.send(scene((self._raster.width, self._rows), self._rng), **self._shape)
        return await self._read_errors()

    async def _read_errors(self) -> set[str]:
        flagged = await self._bench.errors()
        self._flagged |= flagged
        self.counts.update(f"flagged {error}" for error in flagged)
        return flagged

    def _see_frame(self, frame: ShownFrame) -> None:
        self._last, wanted, unstarved = frame, frame.wanted_pixels, frame.expected.pixels
        state = f"{len(frame.pixels)} rows out, complete: {frame.whole}, black: {frame.was_covered}"
        self._log.append(f"    frame_sync at clock {frame.observed.sync}: {state}")
        if unstarved is not None and not np.array_equal(wanted, unstarved[: len(wanted)]):
            self._due.append("underrun")

    def _see_event(self, kind: str, event: object) -> None:
        if isinstance(event, Transfer) and event.refused:
            self._due.append("gamma_nack")

    def _random_clock(self) -> int:
        """Any clock of a frame; half of them in the picture and the work that follows it."""
        busy = self._raster.height * self._raster.h_total + self._bench.design.work_clocks
        return int(
            self._rng.integers(busy if self._rng.random() < 0.5 else self._raster.frame_clocks)
        )

    def _new_settings(self) -> dict[str, Any]:
        rng, sections = self._rng, random_algorithms(self._rng)
        if rng.random() < 0.9:  # a new table takes frames to load
            sections["color"] = {key: sections["color"][key] for key in ("frc",)}
        if rng.random() < 0.4:
            sections["backlight"] |= {"policy": "quality", "compensation": "gamma"}
        sections["backlight"] |= {
            "pwm": rng.choice(["locked", "free"]).item(),
            "pwm_multiple": int(rng.integers(2, 9)),
            "pwm_hz": int(rng.integers(2000, 18_000)),
            # Up to nearly the shortest of those periods, so that it often limits the light.
            "min_pulse_ns": self._between(1, 50_000) if rng.random() < 0.3 else 0,
        }
        return sections | {
            "video": {"fail_safe": rng.random() < 0.9, "lost_after": self._between(2, 4)},
            "gamma": {"bus": "spi" if rng.random() < 0.2 else "i2c"},
            "frame_buffer": {"enabled": bool(rng.integers(2))}
            | ({"base_address": 4096 * self._between(0, 7)} if rng.random() < 0.2 else {}),
        }

    def _ends_after(self, clocks: int) -> None:
        self._quiet_at = max(self._quiet_at, self._bench.now + clocks)

    def _between(self, lowest: int, highest: int) -> int:
        return int(self._rng.integers(lowest, highest, endpoint=True))

    def _break_line(self) -> None:
        active = self._raster.active
        clocks = self._between(1, 3 * active)
        self._shape["line_clocks"] = {self._between(0, 1000): clocks + (clocks == active)}
        self._due.append("line")

    def _change_height(self) -> None:
        rows = self._between(1, 2 * self._raster.height)
        self._rows = rows + (rows == self._raster.height)
        self._due.append("height")

    def _shift_frame(self) -> None:
        latest = self._raster.frame_clocks * self._between(1, 3) // 2
        self._shape["late"] = self._between(
            4 * self._raster.h_total - self._raster.blanking_clocks, latest
        )

    def _stop_video(self) -> None:
        """Often for long enough that black frames start."""
        self._shape["late"] = self._between(1, 7 * self._raster.frame_clocks)

    def _lose_lock(self) -> None:
        after, clocks = self._random_clock(), 1 << self._between(0, 11)
        self._bench.lose_lock(after, clocks, self._rng.choice([None, *range(self._raster.links)]))
        self._ends_after(after + clocks + 64)
        self._due.append("lock")

    def _nack(self) -> None:
        self._bench.gamma.nack(self._between(0, 37), self._between(1, 2))
        self._ends_after(self._raster.frame_clocks)

    def _stretch(self) -> None:
        clocks = 1 << self._between(3, 13)
        self._bench.gamma.stretch(clocks, self._between(0, 37))
        self._ends_after(self._raster.frame_clocks + clocks)

    def _stall_memory(self) -> None:
        if self._rng.random() < 0.3:
            self._bench.memory.stall_randomly(self._rng.uniform(0.1, 0.7))
            return
        after, clocks, ways = self._random_clock(), 1 << self._between(4, 13), self._between(1, 3)
        self._bench.memory.freeze(clocks, bool(ways & 1), bool(ways & 2), after)
        self._ends_after(after + clocks)

    def _fail_memory(self) -> None:
        after = self._random_clock()
        self._bench.memory.fail(self._between(0, 2), self._between(0, 2), after)
        self._bench.memory.fail(0, 0, after + 1000)
        self._ends_after(after + 1100)

    def _reset(self, domain: str) -> None:
        after, clocks = self._random_clock(), self._between(5, 200)
        self._bench.reset(domain, after, clocks)
        self._ends_after(after + clocks + blind_clocks(self._raster))

    def _reset_core(self) -> None:
        self._reset("pixel")
        self._was_reset = True

    def _reset_bus(self) -> None:
        self._reset("apb" if self._rng.integers(2) else "axi")

    def _touch_registers(self) -> None:
        bench, registers = self._bench, register_map(self._bench.build).registers
        after = self._random_clock()
        for _ in range(self._between(1, 8)):
            after += self._between(0, 100)
            bench.post(registers[self._between(0, len(registers) - 1)].name, None, after)
        bench.post("interrupt", self._between(0, 2**32 - 1), after)
        bench.post("event_interrupt", self._between(0, 7), after)
        bench.post("events", None, after)
        bench.post("events", self._between(0, 7), after)
        bench.post("bus_check", None, after)
        bench.post(self._between(0x200, 0xFFF), 1, after)
        self._ends_after(after + 400)
