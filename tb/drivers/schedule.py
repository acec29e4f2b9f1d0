"""What the harness is to do and when: one command a clock, in order of time."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count

from tb.harness.layout import Operation, command


@dataclass(order=True)
class Entry:
    time: int
    order: int
    # Given the clock that it gets, returns the command, or None to leave that clock free.
    issue: Callable[[int], int | None] = field(compare=False)


class Schedule:
    def __init__(self) -> None:
        self.now = 0  # the first clock that has not been played
        self._entries: list[Entry] = []
        self._order = count()

    def __bool__(self) -> bool:
        return bool(self._entries)

    def add(self, after: int, issue: Callable[[int], int | None]) -> None:
        if after < 0:
            raise ValueError(f"cannot schedule anything {-after} clocks ago")
        heapq.heappush(self._entries, Entry(self.now + int(after), next(self._order), issue))

    def set(self, after: int, control: int, value: int) -> None:
        word = command(Operation.SET, control, value)
        self.add(after, lambda _: word)

    def take(self, clocks: int) -> Iterator[tuple[int, int]]:
        """The row and command of each entry in the next `clocks`. Those that collide take turns."""
        free, end = self.now, self.now + clocks
        while self._entries and (time := max(free, self._entries[0].time)) < end:
            if (word := heapq.heappop(self._entries).issue(time)) is not None:
                yield time - self.now, word
                free = time + 1
        self.now = end
