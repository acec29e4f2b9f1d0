from myhdl import always, always_seq

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import RamPort, look_up, narrowed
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
from rtl_gen.streams import Video


@module
def line_window(
    clock: Clock,
    regs: Bundle,
    source: Video,
    above: Signal,
    middle: Video,
    below: Signal,
    depth: int,
) -> Instances:
    """Outputs each line with the lines above and below it, replicating the top and bottom edges.

    A line is output as the next one arrives, and the last line one line time after it arrived.
    Latency: one line and 4 clocks.
    """
    width, address_bits = len(source.pixels), bits_for(depth - 1)
    was_de, reading, address = flag(), flag(), unsigned(address_bits)
    age, line = unsigned(len(regs.size_active)), unsigned(len(regs.size_lines))
    started, flush_owed, flush_due = flag(), flag(), flag()
    is_top, is_second, is_flush = flag(), flag(), flag()
    newest, older = RamPort(address_bits, width), unsigned(width)
    oldest, was_writing = unsigned(width), flag()
    delay(clock, source.pixels, newest.data, 3, name="pixel_delay")
    delay(clock, address, newest.address, 2, name="address_delay")
    delay(clock, reading, newest.enable, 2, reset=True, name="write_delay")
    look_up(clock, newest, address, older, "last_line", depth)
    look_up(clock, narrowed(newest, older), address, oldest, "line_before", depth)

    @always_seq(clock.edge, clock.rst_n)
    def pace() -> None:
        was_de.next = source.de
        started.next = source.de and not was_de
        flush_due.next = flush_owed and age == regs.total_last_clock
        if started:
            flush_owed.next = line == regs.size_lines
        age.next = age + 1
        address.next = address + 1
        if age == regs.size_active or not reading:
            reading.next = 0
            address.next = 0
        if (source.de and not was_de) or flush_due:
            reading.next = 1
            age.next = 1
            line.next = 1 if source.first else line + 1
            is_top.next = source.first
            is_second.next = is_top
            is_flush.next = flush_due
            flush_owed.next = 0
        was_writing.next = newest.enable
        middle.de.next = newest.enable and not is_top
        middle.first.next = newest.enable and not was_writing and is_second and not is_top

    # The first and last lines are replicated as their own missing neighbours.
    @always(clock.edge)
    def choose_rows() -> None:
        above.next = older if is_second else oldest
        middle.pixels.next = older
        below.next = older if is_flush else newest.data

    return instances()
