"""The `bench` of a whole-design test: video and software, on top of the stage."""

from collections.abc import Awaitable, Callable, Collection, Mapping
from typing import Any

import numpy as np

from scoreboards.observed import Access, Line, Pixels
from scoreboards.recording import INPUT_CLOCKS, RELOCK_CLOCKS
from tb.bench.builds import running_on
from tb.bench.stage import Stage
from tb.monitors.trace import Request
from tb.rig.player import Player
from tcon_spec.blocks import GAMMA_BUSES
from tcon_spec.design import DRAIN_CLOCKS, FRAME_GAP_LINES, Design, design_for

_MIN_H_BLANK = 4
_APB_TIMEOUT = 4096  # APB clocks
_READINGS = ("decision", "statistics", "crc", "frames", "measured")


class Bench(Stage):
    """Drives `tcon_top` with every scoreboard watching. The first mismatch raises CheckFailed.

    polling: read the errors and the other readings with each frame, so that they are checked.
    """

    def __init__(self, build: Design, player: Player, rng: np.random.Generator) -> None:
        super().__init__(build, player, rng)
        self.polling = True
        self._polled_errors: list[Request] = []
        self._error_word = 0

    async def power_on(self, design: Design | None = None) -> None:
        """Release the resets in a random order, and bring the core up, running `design`."""
        self.set_clocks(pclk=2.29, aclk=0.89, between_bits=bool(self._rng.integers(2)))
        self.memory.set_latency(self.build.settings.frame_buffer.latency)
        self.memory.allow(self.build)
        self.eeprom.holds(self.build)
        for domain in ("pixel", "apb", "axi"):
            self._holds[domain] = 1
            self._schedule.add(
                int(self._rng.integers(40, 64)),
                lambda _, domain=domain: self._hold(domain, -1),  # type: ignore[misc]
            )
        self._released_at = 80
        if design is not None and design != self.build:
            await self.ready(gamma=False)
            await self.apply(design)
        await self.ready()

    async def ready(self, gamma: bool = True) -> None:
        """After a reset, wait until the core has booted, and has written the gamma buffer."""
        build = self.build
        await self.idle(self._released_at - self.now + self.checker.rom_clocks)
        byte_clocks = 10 * sum(build.i2c_phases)
        limit = 2 * build.raster.frame_clocks + (self.eeprom.size + 16) * byte_clocks

        async def has_booted() -> bool:
            return not (await self.read("status"))["booting"] and not self._pin("commit_pending")

        await self._wait("the end of booting", has_booted, limit, 256)
        if gamma and build.blocks & GAMMA_BUSES:
            power_up = self.design.clocks(self.design.settings.gamma.power_up_ms * 1e-3)
            await self.idle(self._released_at + power_up - self.now)
            await self._await_references()
        await self.idle(self.design.work_clocks)

    async def send(
        self,
        *pictures: Pixels,
        line_clocks: Mapping[int, int] | None = None,
        missing: Collection[int] = (),
        h_blank: int | None = None,
        early: int = 0,
        late: int = 0,
    ) -> None:
        """Send each picture and then its blanking, in the timing of `design`.

        A picture with too few rows is a cut frame, and one with too many takes longer.
        line_clocks: rows to send for another number of clocks, cut or with their pixels repeated.
        missing: rows whose time passes with DE low.
        h_blank: clocks between lines, if not the timing's.
        early, late: clocks to take from the blanking after each picture, or to add to it.
        """
        for picture in pictures:
            await self._await_lock()
            raster, start = self.design.raster, self.now
            lines = self._lines(picture, line_clocks or {}, missing, h_blank)
            end = lines[-1].end
            following = max(
                end + raster.blanking_clocks, start + raster.frame_clocks * (not h_blank)
            )
            if following + late - early <= end:
                raise ValueError(
                    f"a frame cannot be {early} clocks early: that is all its blanking"
                )
            self.source.raster, self.source.origin = raster, start
            self.source.lines += lines
            self._recording.sent += lines
            self._frame_ends_at = end + FRAME_GAP_LINES * raster.h_total
            if self.polling:
                self._poll_readings(32)
                self._poll_errors(self._frame_ends_at + DRAIN_CLOCKS + 16 - start)
            await self.idle(following + late - early - start)

    async def watch(self, count: int) -> None:
        """Wait for so many more frames of a test pattern."""
        wanted, frame_clocks = self.checker.frames_seen + count, self.design.raster.frame_clocks
        limit = (count + 2) * frame_clocks
        await self._wait("a frame", lambda: self.checker.frames_seen >= wanted, limit, frame_clocks)

    def post(self, register: str | int, data: int | None = None, after: int = 0) -> Request:
        """Schedule a read, or with `data` a write. Its `access` is there after a later flush."""
        return self._host.post(register, data, after)

    async def access(self, register: str | int, data: int | None = None) -> Access:
        return await self._answer(self.post(register, data))

    async def read(self, register: str) -> dict[str, int]:
        """A register's fields."""
        access = await self.access(register)
        good = not (access.refused or access.aborted)
        self.checker.progress.require(good, f"read of {register}", "data", access, clock=self.now)
        self.checker.raise_on_mismatch()
        return self._host.layout[register].unpack(access.data)

    async def errors(self) -> set[str]:
        """The error bits raised since the last call. It clears them."""
        access = await self.access("errors")
        if access.data:
            await self.access("errors", access.data)
        self._gather_errors()
        word, self._error_word = self._error_word | access.data, 0
        return {name for name, bit in self._host.layout["errors"].unpack(word).items() if bit}

    def stage(
        self,
        design: Design | None = None,
        after: int = 0,
        commit: bool = True,
        **sections: dict[str, Any],
    ) -> int:
        """Schedule the writes for a design, or for the latest one changed by `sections`.

        It comes into force after the frame in which the commit lands; stage no other until then.
        Returns the clocks from now until the last write.
        """
        design = design_for((design or self.design).settings.changed(**sections))
        design = running_on(self.build, design)
        self._recording.designs.append(design)
        self.memory.allow(design)
        after = self._host.stage(design, after)
        if commit:
            self.commit(after)
        return after

    def commit(self, after: int = 0) -> None:
        self._host.post_carefully("control", 1, after)

    async def apply(self, design: Design | None = None, **sections: dict[str, Any]) -> None:
        """Stage and commit with the video stopped, and wait until the core is ready for more."""
        before = self.design.raster
        await self.idle(self.stage(design, 0, False, **sections))
        await self._answer(self._host.post_carefully("control", 1, 0))
        limit = 2 * (before.frame_clocks + self.design.raster.frame_clocks)
        await self._wait("the commit", lambda: not self._pin("commit_pending"), limit, 512)
        if self.checker.writes_references:
            await self._await_references()
        await self.idle(self.design.work_clocks)

    async def finish(self) -> None:
        """Play out all that is scheduled, and check all that is left."""
        while self._schedule or self._silences:
            await self.idle(256)
        limit = self._access_limit() + 3 * self.checker.longest_blanking
        await self._wait("the last frame's end", lambda: self.checker.caught_up, limit, 256)
        if self.polling and self.checker.frames_seen:
            await self.idle(INPUT_CLOCKS)
            self._poll_readings(0)
            await self._answer(self._host.post_carefully("errors", None, 0))

    def _lines(
        self,
        picture: Pixels,
        line_clocks: Mapping[int, int],
        missing: Collection[int],
        h_blank: int | None,
    ) -> list[Line]:
        raster, links = self.design.raster, self.build.links
        if picture.dtype != np.uint8 or picture.shape[2:] != (3,) or picture.shape[1] % links:
            raise ValueError(f"send uint8 pictures of (height, a multiple of {links}, 3)")
        if h_blank is not None and h_blank < _MIN_H_BLANK:
            raise ValueError(f"a line needs {_MIN_H_BLANK} clocks of blanking")
        period = raster.h_total if h_blank is None else raster.active + h_blank
        lines, start = [], self.now
        for row, pixels in enumerate(picture.copy() if picture.flags.writeable else picture):
            if row in line_clocks:
                pixels = np.resize(pixels, (line_clocks[row] * links, 3))
            clocks = len(pixels) // links
            if clocks and row not in missing:
                lines.append(Line(start, start + clocks, pixels))
            start += max(period, clocks + _MIN_H_BLANK)
        if not lines:
            raise ValueError("a frame needs a line")
        return lines

    async def _await_lock(self) -> None:
        """The pins cannot show whether a frame that starts just as lock returns is whole."""
        while ends := [
            loss.end + RELOCK_CLOCKS - self.now
            for loss in self._recording.lock_losses
            if loss.end <= self.now < loss.end + RELOCK_CLOCKS
        ]:
            await self.idle(max(ends))

    async def _await_references(self) -> None:
        raster = self.design.raster
        limit = 4 * raster.frame_clocks + self.design.clocks(
            self.design.settings.gamma.power_up_ms * 1e-3
        )
        step = max(256, self.design.gamma_store_clocks // 8)
        await self._wait("a gamma write", lambda: self.checker.knows_references, limit, step)

    def _poll_readings(self, after: int) -> None:
        for register in self._host.layout.registers:
            if register.name in _READINGS:
                self._host.post_carefully(register.name, None, after)

    def _poll_errors(self, after: int) -> None:
        self._gather_errors()
        self._polled_errors.append(self._host.post_carefully("errors", None, after))
        # Only this bit tells which frames the buffer lost, so it is cleared for each.
        for field in self._host.layout["errors"].fields:
            if field.name == "overrun":
                self._host.post_carefully("errors", field.mask, after)

    def _gather_errors(self) -> None:
        for request in self._polled_errors:
            self._error_word |= request.access.data if request.access else 0
        self._polled_errors = [request for request in self._polled_errors if not request.access]

    def _pin(self, name: str) -> int:
        return self._recording.pins.at(name, self.now - 1)

    def _access_limit(self) -> int:
        each = self._host.access_clocks + int(_APB_TIMEOUT * self._host.pclk_period)
        return each * (2 + len(self._host.outstanding))

    async def _answer(self, request: Request) -> Access:
        limit, step = self._access_limit(), self._host.access_clocks
        await self.idle(step)
        await self._wait("an APB reply", lambda: request.access is not None, limit, step)
        assert request.access is not None
        return request.access

    async def _wait(
        self, what: str, done: Callable[[], bool | Awaitable[bool]], limit: int, step: int
    ) -> None:
        """Every wait has a bound in simulated time, so a design that hangs fails."""
        deadline = self.now + limit
        while True:
            await self.flush()
            outcome = done()
            if not isinstance(outcome, bool):
                outcome = await outcome
            if outcome or self.now >= deadline:
                break
            await self.idle(step)
            step += step // 8
        self.checker.progress.require(
            outcome, what, f"within {limit} clocks", "none", None, self.now
        )
        self.checker.raise_on_mismatch()
