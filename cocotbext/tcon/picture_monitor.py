"""Base class of the video monitors."""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

from cocotbext.tcon.base import Callback, ErrorCallback, PinMonitor
from cocotbext.tcon.fast_path import EachEdge
from cocotbext.tcon.framing import Framer
from cocotbext.tcon.timing import Timing


class PictureMonitor(PinMonitor):
    """Logs a timing that it measured, and warns if it is stopped before any frame."""

    def __init__(
        self,
        clock: Any,
        pin: Any,
        timing: Timing | None,
        callback: Callback,
        on_error: ErrorCallback,
    ) -> None:
        self.timing, self._clock = timing, clock
        self._due: deque[Callable[[], None]] = deque()
        super().__init__(pin, callback, on_error)

    def _sampler(self) -> Callable[[], object]:
        """The function to call on each clock. It returns `_due`."""
        raise NotImplementedError

    def _later(self, call: Callable[..., None]) -> Callable[..., None]:
        """Defers `call` from the sampler to the monitor's task, on the same edge."""
        return lambda *arguments: self._due.append(partial(call, *arguments))

    async def _monitor_recv(self) -> None:
        something_due = EachEdge(self._clock, self._sampler())
        try:
            while True:
                await something_due
                while self._due:
                    self._due.popleft()()
        finally:
            if not self.stats.received_transactions:
                self.log.warning("%s saw no complete frame", self._subject)

    def _known_timing(self, framer: Framer) -> Timing:
        if self.timing is None:
            self.timing = framer.timing
            self.log.info("%s measured %s", self._subject, self.timing)
        assert self.timing
        return self.timing
