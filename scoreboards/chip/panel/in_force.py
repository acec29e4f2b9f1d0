"""The words that a shadow register may have had in force, worked out from the pins alone."""

from bisect import bisect_right

from scoreboards.chip.recording import Recording
from scoreboards.observed import Access
from tcon_spec.design import Design
from tcon_spec.programming import register_words
from tcon_spec.registers import register_map

_TO_THE_PINS = 4  # clocks from the end of `commit_pending`, or from the start of a reset


class InForce:
    """Follows one register through writes, commits and resets. An EEPROM must not change it.

    There is more than one possible word while a commit is pending, or if a write got no answer.
    `design` is in force at `start`.
    """

    def __init__(self, name: str, build: Design, design: Design, start: int) -> None:
        self.register = register_map(build)[name]
        self._at_reset = register_words(build, build)[name]
        self._shadow = self._active = frozenset({register_words(build, design)[name]})
        self._is_pending, self._accesses = False, list[Access]()
        self.known_until, self._times, self._words = start, [start], [self._active]

    def follow(self, recording: Recording) -> None:
        """Call it as a `PinChecker` is called."""
        self._accesses += [
            a for a in recording.accesses if a.write and a.address == self.register.address
        ]
        pins, start, end = recording.pins, self.known_until, recording.complete_until
        if end <= start:
            return
        events = [(a.start, "write", a.data) for a in self._accesses if start <= a.start < end]
        ended = [a for a in self._accesses if a.end < end]
        events += [(a.end, "written", a.data) for a in ended if not (a.refused or a.aborted)]
        for pin in ("commit_pending", "rst_n"):
            wave = pins.wave(pin, start - 1, end)
            events += [(time, pin, int(wave.at(time))) for time in wave.edges.tolist()]
        for event in sorted(events):
            self._take(*event)
        self._accesses, self.known_until = self._accesses[len(ended) :], end

    def during(self, start: int, end: int) -> frozenset[int]:
        first = max(0, bisect_right(self._times, start) - 1)
        last = max(1, bisect_right(self._times, end - 1))
        return frozenset().union(*self._words[first:last])

    def changes(self, start: int, end: int) -> list[int]:
        """The times within the span at which the possible words changed."""
        return self._times[bisect_right(self._times, start) : bisect_right(self._times, end - 1)]

    def _take(self, time: int, event: str, value: int) -> None:
        before = self._active
        word = value & sum(field.mask for field in self.register.fields)
        match event:
            case "write":
                self._shadow |= {word}
            case "written":
                self._shadow = frozenset({word})
            case "commit_pending":
                self._is_pending = bool(value)
                self._active = before if value else self._shadow
            case "rst_n":
                self._shadow = self._active = frozenset({self._at_reset})
        if self._is_pending:
            self._active |= self._shadow
        # A new word may act at once, and an old one until it has left the pins.
        for since, words in ((time, before | self._active), (time + _TO_THE_PINS, self._active)):
            if self._active != before and words != self._words[-1]:
                self._times.append(max(since, self._times[-1]))
                self._words.append(words)
