"""A scoreboard that needs only the pins, and no model."""

from scoreboards.base import Scoreboard
from scoreboards.chip.recording import Recording


class PinChecker(Scoreboard):
    def __init__(self, start: int) -> None:
        super().__init__()
        self.position = start  # it needs the pins from here on

    def check(self, recording: Recording) -> None:
        """Called as the recording grows. Its events are there for this one call only."""
        raise NotImplementedError
