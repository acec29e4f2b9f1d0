from myhdl import always_comb, always_seq

from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    bits_for,
    flag,
    instances,
    module,
    unsigned,
)
from rtl_gen.link.axis_fifo import Beat, axis_fifo

_SPARE_BEATS = 16  # a full FIFO holds more than a line, so its source never falls behind


@module
def axis_input(
    clock: Clock, stream: Bundle, head: Beat, has_line: Signal, active: int
) -> Instances:
    """Buffers the input stream into lines, because the core cannot stall within a line.

    `has_line` means that a beat can be read on every clock until the line ends or exceeds the
    maximum length. It lags the head by a clock. Latency: 3 clocks.
    """
    depth = active + _SPARE_BEATS
    nearly_full = depth - 1
    tail = Bundle(valid=flag(), first=stream.first, last=stream.last, pixels=stream.pixels)
    level, ends = unsigned(bits_for(depth)), unsigned(bits_for(depth + 2))
    end_enters, end_leaves = flag(), flag()
    axis_fifo(clock, tail, head, level, depth)

    @always_comb
    def watch() -> None:
        tail.valid.next = stream.valid and stream.ready
        end_enters.next = stream.valid and stream.ready and stream.last
        end_leaves.next = head.valid and head.ready and head.last

    @always_seq(clock.edge, clock.rst_n)
    def count() -> None:
        stream.ready.next = level < nearly_full
        has_line.next = head.valid and (ends != 0 or level > active)
        if end_enters and not end_leaves:
            ends.next = ends + 1
        elif end_leaves and not end_enters:
            ends.next = ends - 1

    return instances()
