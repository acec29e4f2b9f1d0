from myhdl import always, always_comb, always_seq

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
from tcon_spec.design import DRAIN_CLOCKS

_IN_FLIGHT = DRAIN_CLOCKS + 16  # beats between the pacer's decision and `level`


@module
def axis_output(
    clock: Clock, source: Bundle, stream: Bundle, has_room: Signal, active: int, lines_held: int
) -> Instances:
    """Buffers the core's output, which cannot stall within a line, as an AXI4-Stream.

    `has_room` means that another line may enter the core: the FIFO has room for it and for all data
    in flight. Only a test pattern ignores it; if a pattern line does not fit, the rest of that
    frame is dropped. Latency: 4 clocks.
    """
    # As many beats again remain when the next line is admitted, so a slow sink is never starved.
    depth = (1 + lines_held) * active + 2 * _IN_FLIGHT
    line_fits = depth - active
    tail, level, fits, skipping = (
        Beat(len(source.pixels)),
        unsigned(bits_for(depth)),
        flag(),
        flag(),
    )
    was_de = flag()
    axis_fifo(clock, tail, stream, level, depth)

    @always_comb
    def mark() -> None:
        tail.valid.next = was_de and not skipping
        tail.last.next = not source.de

    @always(clock.edge)
    def carry() -> None:
        tail.first.next = source.first
        tail.pixels.next = source.pixels

    # A line that does not fit is dropped, and so is the rest of its frame.
    @always_seq(clock.edge, clock.rst_n)
    def admit() -> None:
        was_de.next = source.de
        has_room.next = level <= _IN_FLIGHT
        fits.next = level <= line_fits
        if source.de and not was_de:
            skipping.next = not fits or (skipping and not source.first)

    return instances()
