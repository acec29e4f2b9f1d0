from myhdl import always, always_seq

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import RamPort, look_up
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned
from rtl_gen.statistics.histogram import Bins


@module
def contrast_curve(
    clock: Clock, regs: Bundle, steps: Bundle, bins: Bins, offsets: RamPort, busy: Signal
) -> Instances:
    """Clip-limited histogram equalisation, as an offset for each grey level.

    Incoming bins are clipped, weighted by the strength and stored. `steps_build` then iterates over
    the levels, adding each bin's excess over the mean to an error term. The offset moves by one
    when that term exceeds one grey level, so no divider is needed. Latency: 1026 clocks.
    """
    limit_bits = len(regs.contrast_limit)
    sum_bits = limit_bits + 12
    sign = sum_bits + 1
    write = RamPort(8, limit_bits + 4)
    is_over, count, clipped = flag(), unsigned(limit_bits), unsigned(limit_bits)
    delay(clock, bins.grey, write.address, 3, name="grey_delay")
    delay(clock, bins.valid, write.enable, 3, reset=True, name="valid_delay")
    is_black = flag()
    delay(clock, bins.last, is_black, 3, reset=True, name="last_delay")
    has_curve, total, whole_grey = flag(), unsigned(sum_bits), unsigned(sum_bits)
    tick, next_grey, weight = unsigned(10), unsigned(8, reset=1), unsigned(limit_bits + 4)
    look_up(clock, write, next_grey, weight, "weights")
    spread, excess = unsigned(sum_bits), unsigned(sign + 1)
    error, beyond, is_moving = unsigned(sign + 1), unsigned(sign + 1), flag()

    @always(clock.edge)
    def weigh() -> None:
        is_over.next = bins.count > regs.contrast_limit
        count.next = bins.count[limit_bits:]
        clipped.next = regs.contrast_limit if is_over else count
        write.data.next = clipped * regs.contrast_strength
        if steps.measure:
            total.next = 0
            whole_grey.next = (regs.contrast_limit << 12) - (regs.contrast_limit << 4)
        elif write.enable and not is_black:
            total.next = total + write.data
        spread.next = (weight << 8) - weight
        excess.next = spread - total
        beyond.next = error - whole_grey

    # Each grey level takes four clocks, and moves the offset by one at most.
    @always_seq(clock.edge, clock.rst_n)
    def walk() -> None:
        offsets.enable.next = tick[2:] == 3
        if steps.measure:
            has_curve.next = 1
        if steps.build:
            busy.next = 1
            is_moving.next = 0
            offsets.data.next = 0
        elif busy:
            tick.next = tick + 1
            if tick[2:] == 3:
                offsets.address.next = tick[10:2]
                next_grey.next = next_grey + 1
                is_moving.next = has_curve
                busy.next = tick[10:2] != 255
            if not is_moving:
                error.next = whole_grey[sum_bits:1]
            elif tick[2:] == 0:
                error.next = error + excess
            elif tick[2:] == 2:
                if error[sign]:
                    error.next = error + whole_grey
                    offsets.data.next = offsets.data - 1
                elif not beyond[sign]:
                    error.next = beyond
                    offsets.data.next = offsets.data + 1

    return instances()
