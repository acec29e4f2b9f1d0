"""What a processor does with the core: reads, writes, settings and polling."""

from collections.abc import Awaitable, Callable
from typing import Any

import numpy as np

from scoreboards.observed import Access
from tb.bench.builds import running_on
from tb.bench.timeline import Timeline
from tb.monitors.trace import Request
from tb.rig.player import Player
from tcon_spec.design import Design, design_for

_APB_TIMEOUT = 4096  # APB clocks
_READINGS = ("decision", "statistics", "crc", "frames", "measured")


class Software(Timeline):
    """polling: read the errors and the other readings with each frame, so that they are checked."""

    def __init__(self, build: Design, player: Player, rng: np.random.Generator) -> None:
        super().__init__(build, player, rng)
        self.polling = True
        self._polled_errors: list[Request] = []
        self._error_word = 0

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
