from myhdl import always

from rtl_gen.common.delay import delay
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    instances,
    module,
    unsigned,
)
from rtl_gen.statistics.histogram import Bins


class Moments(Bundle):
    """Sums over the bins above a grey level g, which falls from 255 to 0.

    Each `stepped` pulse means that `squares` is valid for the next lower g. From `done`, the three
    are the sums of H, g H and g² H over the frame.
    """

    def __init__(self, count_bits: int) -> None:
        self.pixels = unsigned(count_bits)
        self.distances = unsigned(count_bits + 8)
        self.squares = unsigned(count_bits + 16)
        self.stepped = flag()
        self.done = flag()


@module(variant=lambda bins, squares, **_: f"{len(bins.count)}" + ("" if squares else "_linear"))
def moments(
    clock: Clock, start: Signal, bins: Bins, sums: Moments, squares: bool = True
) -> Instances:
    """Running sums of the counts, of their distances from a falling grey level, and of the squares.

    Each sum accumulates the previous one, so no multiplier is needed. Latency: 4 clocks.
    """
    width = len(bins.count)
    counted = flag()
    delay(clock, bins.last, sums.done, 4, reset=True, name="done_delay")

    @always(clock.edge)
    def add_counts() -> None:
        counted.next = bins.valid and not bins.last
        if start:
            sums.pixels.next = 0
            sums.distances.next = 0
        else:
            if bins.valid:
                sums.pixels.next = sums.pixels + bins.count
            if counted:
                sums.distances.next = sums.distances + sums.pixels

    if squares:
        earlier, growth = unsigned(width + 8), unsigned(width + 9)
        moved, grown = flag(), flag()

        @always(clock.edge)
        def add_squares() -> None:
            # (d + 1)² is d² + d + (d + 1).
            earlier.next = sums.distances
            moved.next = counted
            growth.next = earlier + sums.distances
            grown.next = moved
            sums.stepped.next = grown
            if start:
                sums.squares.next = 0
            elif grown:
                sums.squares.next = sums.squares + growth

    return instances()
