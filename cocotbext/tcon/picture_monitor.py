"""Base class of the video monitors."""

from typing import Any

from cocotbext.tcon.base import Callback, ErrorCallback, PinMonitor
from cocotbext.tcon.framing import Framer
from cocotbext.tcon.timing import Timing


class PictureMonitor(PinMonitor):
    """Logs a timing that it measured, and warns if it is stopped before any frame."""

    def __init__(
        self, pin: Any, timing: Timing | None, callback: Callback, on_error: ErrorCallback
    ) -> None:
        self.timing = timing
        super().__init__(pin, callback, on_error)

    async def _watch(self) -> None:
        raise NotImplementedError

    async def _monitor_recv(self) -> None:
        try:
            await self._watch()
        finally:
            if not self.stats.received_transactions:
                self.log.warning("%s saw no complete frame", self._subject)

    def _known_timing(self, framer: Framer) -> Timing:
        if self.timing is None:
            self.timing = framer.timing
            self.log.info("%s measured %s", self._subject, self.timing)
        assert self.timing
        return self.timing
