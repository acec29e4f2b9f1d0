"""The sticky error bits and the interrupt: each bit is set when it must be, and only if it may."""

from collections import defaultdict
from typing import NamedTuple

from scoreboards.base import Scoreboard
from scoreboards.chip.recording import PinLog
from scoreboards.observed import Access
from tcon_spec.registers import RegisterMap

_PANEL_ERRORS = ("lost", "timing", "blanking", "clock")


class _Cause(NamedTuple):
    start: int
    end: int
    certain: bool
    reason: str = "access_meets_cause"  # for a read that must accept either level


class ErrorFlags(Scoreboard):
    """Note every cause up to some time, and then check the accesses up to that time."""

    name = "error flags"

    def __init__(self, layout: RegisterMap, pins: PinLog) -> None:
        super().__init__()
        self._errors, self._interrupt, self._pins = layout["errors"], layout["interrupt"], pins
        self.reset()

    def reset(self) -> None:
        self._causes: defaultdict[str, list[_Cause]] = defaultdict(list)
        self._mask: int | None = 0

    def must(self, error: str, start: int, end: int) -> None:
        """The bit is set at some time within this span."""
        self._note(error, _Cause(start, end, True))

    def may(self, error: str, start: int, end: int, reason: str) -> None:
        """`reason` is one of those of `error_flags` in SKIPS."""
        self._note(error, _Cause(start, end, False, reason))

    def _note(self, error: str, cause: _Cause) -> None:
        self._causes[error].append(cause)
        if error in _PANEL_ERRORS:
            self._causes["panel"].append(cause)

    def read_as_set(self, access: Access) -> list[str]:
        is_read = access.address == self._errors.address and not access.write
        return [error for error, bit in self._errors.unpack(access.data).items() if bit and is_read]

    def reads_within(self, start: int, end: int, accesses: list[Access]) -> list[Access]:
        """Those of the error bits that were answered."""
        reads = (a for a in accesses if a.address == self._errors.address and not a.write)
        return [a for a in reads if start <= a.start and a.end <= end and not a.aborted]

    def was_read(self, error: str, accesses: list[Access]) -> bool:
        return any(error in self.read_as_set(access) for access in accesses)

    def check(self, access: Access) -> list[str]:
        """Returns the bits that it read as set."""
        if access.refused:
            return []
        if access.write and access.address == self._interrupt.address:
            self._mask = None if access.aborted else access.data
        if access.address != self._errors.address or (access.aborted and not access.write):
            return []
        bits = self._errors.unpack(access.data)
        raised = [error for error, bit in bits.items() if bit]
        if access.write:
            for error in raised:
                self._clear(error, access)
            return []
        reasons = [self._check_bit(error, bit, access) for error, bit in bits.items()]
        self.performs("error_flags", **dict.fromkeys(filter(None, reasons), True))
        self._check_interrupt(access)
        return raised

    def _clear(self, error: str, access: Access) -> None:
        self._causes[error] = [
            cause._replace(certain=cause.certain and cause.start > access.end)
            for cause in self._causes[error]
            if cause.end >= access.start or access.aborted
        ]

    def _check_bit(self, error: str, bit: int, access: Access) -> str | None:
        """Returns the reason, if the bit could not be predicted."""
        causes = self._causes[error]
        is_due = any(cause.certain and cause.end < access.start for cause in causes)
        possible = [cause.reason for cause in causes if cause.start <= access.end and not is_due]
        if not possible:
            self.compare(f"errors.{error}", int(is_due), bit, clock=access.end)
        if causes:
            later = [cause for cause in causes if cause.end >= access.start]
            self._causes[error] = [_Cause(access.start, access.start, True)] * bit + later
        return next(iter(possible), None)

    def _check_interrupt(self, access: Access) -> None:
        is_cut = self._mask is None or self._pins.was("presetn", 0, access.start, access.end + 1)
        if self.performs("irq", apb_reset=is_cut):
            # An error can arrive during the read, so each level is certain at one end of it.
            raised = bool(access.data & (self._mask or 0))
            clock = access.end if raised else access.start + 2
            self.compare("irq", int(raised), self._pins.at("irq", clock), clock=clock)
