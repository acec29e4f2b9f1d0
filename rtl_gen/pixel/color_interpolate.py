from myhdl import always, concat

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import look_up
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    ignore_bits,
    instances,
    module,
    part,
    signed,
    unsigned,
    wire,
)

INTERPOLATE_LATENCY = 8


@module
def color_interpolate(
    clock: Clock,
    intervals: Signal,
    bank: Signal,
    even_write: Bundle,
    odd_write: Bundle,
    value: Signal,
    code: Signal,
) -> Instances:
    """One channel's 10-bit code, by linear interpolation between two knots (KR20030092562A).

    Even and odd knots are in separate RAMs, so both ends are read in one clock and each knot is
    stored once. Latency: 8 clocks.
    """
    index, fraction, is_last = unsigned(5), unsigned(12), flag()
    repeated, along = unsigned(12), unsigned(12)
    even_address, odd_address, even, odd = unsigned(6), unsigned(5), unsigned(10), unsigned(10)
    look_up(clock, even_write, even_address, even, "even_knots", depth=34)
    look_up(clock, odd_write, odd_address, odd, "odd_knots")
    starts_odd, late_along = flag(), unsigned(12)
    delay(clock, part(index, 0), starts_odd, 3, name="side_delay")
    delay(clock, along, late_along, 4, name="along_delay")
    start, finish, late_start = unsigned(10), unsigned(10), unsigned(10)
    delay(clock, start, late_start, 2, name="start_delay")
    rise, climbed, total = signed(11), signed(22), unsigned(22)

    @always(clock.edge)
    def locate() -> None:
        # The last interval ends at 255, one level short. Repeating the bits divides by that span.
        if intervals == 0:
            index.next = value[8:3]
            is_last.next = value[8:3] == 31
            fraction.next = value[3:] << 9
            repeated.next = concat(value[3:], value[3:], value[3:], value[3:])
        elif intervals == 1:
            index.next = value[8:4]
            is_last.next = value[8:4] == 15
            fraction.next = value[4:] << 8
            repeated.next = concat(value[4:], value[4:], value[4:])
        else:
            index.next = value[8:5]
            is_last.next = value[8:5] == 7
            fraction.next = value[5:] << 7
            repeated.next = concat(value[5:], value[5:], value[5:3])
        along.next = repeated if is_last else fraction
        even_address.next[0] = bank
        even_address.next[6:1] = index[5:1] + index[1:]
        odd_address.next = concat(index[5:1], bank)

    # Neighbouring knots are in different RAMs, so both ends are read on one clock.
    @always(clock.edge)
    def climb() -> None:
        start.next = odd if starts_odd else even
        finish.next = even if starts_odd else odd
        rise.next = finish - start
        climbed.next = rise * late_along
        total.next = concat(late_start, "100000000000") + climbed[22:]

    wire(code, part(total, 12, 10))
    ignore_bits(total, 12)
    return instances()
