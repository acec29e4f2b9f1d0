"""When the backlight is held off: after a reset, by `override`, or by the power sequence."""

from collections.abc import Iterable

from scoreboards.chip.first_light import FirstLight
from scoreboards.chip.recording import PinLog, Span
from scoreboards.observed import Access
from tcon_spec.registers import RegisterMap

_LATENCY = 4  # from the end of a write to the pins


class BacklightOff:
    def __init__(self, layout: RegisterMap, pins: PinLog, first_light: FirstLight) -> None:
        self._pins, self.first_light = pins, first_light
        self._address = next((r.address for r in layout.registers if r.name == "override"), None)
        self.reset(0)

    def reset(self, released: int) -> None:
        # Each write's span, and the bit after it: None if the write was cut.
        self._writes: list[tuple[Span, bool | None]] = [(Span(0, released), False)]
        self._seen_until = released
        self.first_light.reset(released)

    def follow(self, accesses: Iterable[Access]) -> None:
        """An access may be given more than once."""
        for access in accesses:
            is_write = access.write and access.address == self._address
            if (
                is_write
                and access.end > self._seen_until
                and (access.aborted or not access.refused)
            ):
                self._seen_until = access.end
                bit, before = bool(access.data & 1), self._writes[-1][1]
                if bit != before:
                    span = Span(access.start, access.end + _LATENCY)
                    self._writes.append((span, None if access.aborted else bit))

    def over(self, start: int, end: int) -> bool | None:
        """Whether it is held off for the whole span; None if only for a part of it, or perhaps."""
        if (lit := self.first_light.time(end)) > start:
            return True if lit >= end or self.over(lit, end) else None
        if self._pins.was("backlight_enable", 0, start, end):
            return None if self._pins.was("backlight_enable", 1, start, end) else True
        begun = [(span, bit) for span, bit in self._writes if span.start < end]
        span, bit = begun[-1]
        return bit if span.end <= start or len(begun) == 1 else None

    def spans(self, start: int, end: int) -> list[Span]:
        """The parts of the span in which it is certainly held off."""
        ends = [span.start for span, _ in self._writes[1:]] + [end]
        parts = (
            Span(max(start, span.end), min(end, until))
            for (span, bit), until in zip(self._writes, ends, strict=True)
            if bit
        )
        enable = self._pins.wave("backlight_enable", start, end)
        steps = zip(enable.times.tolist(), enable.lengths().tolist(), enable.values, strict=True)
        disabled = (Span(time, time + clocks) for time, clocks, level in steps if not level)
        unscanned = Span(start, min(end, self.first_light.time(end)))
        return [part for part in (unscanned, *parts, *disabled) if part.start < part.end]
