"""An open-drain line with its pull-up, connected to an inout or to an input and an enable."""

from typing import Any

from cocotb.handle import Force, Release

from cocotbext.tcon.base import one_bit, read


class OpenDrain:
    """`pulls` names each reason for which the model is pulling the line low."""

    def __init__(self, pins: Any, role: str, enable_level: int) -> None:
        self.pulls: set[str] = set()
        self._enable_level, self._is_forced = enable_level, False
        self._input = None
        if not isinstance(pins, tuple | list):
            self.watched = one_bit(pins, role)
        elif len(pins) == 2:
            self._input, self.watched = (one_bit(pin, role) for pin in pins)
            self._input.value = 1
        else:
            raise ValueError(f"{role} must be an inout, or a pair: the design's (input, enable)")

    def resolve(self) -> int | None:
        """Drive the resolved level onto the DUT's input, and return it. None is X."""
        if self._input is not None:
            enable = read(self.watched)
            level = int(not self.pulls and enable != self._enable_level)
            self._input.value = level
            return None if enable is None else level
        if self._is_forced != bool(self.pulls):
            self._is_forced = bool(self.pulls)
            self.watched.value = Force(0) if self._is_forced else Release()
        if self._is_forced:
            return 0
        if str(self.watched.value) == "Z":
            self.watched.value = 1  # lasts until the design next drives it
            return 1
        return read(self.watched)
