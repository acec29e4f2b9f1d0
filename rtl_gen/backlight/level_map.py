from myhdl import always, always_seq

from rtl_gen.common.ram import RamPort
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned

_PRIMING = 6  # pipeline stages up to `reached`; `needed` has three fewer


@module
def level_map(
    clock: Clock,
    start: Signal,
    duty: Signal,
    output_light: Bundle,
    input_light: Bundle,
    levels: RamPort,
    busy: Signal,
) -> Instances:
    """Maps each grey level d to the level M whose light at `duty` best matches d at full duty.

    Both curves are monotonic, so one pass finds every entry: M increments while the midpoint
    between M and M + 1 is too dark; otherwise entry d is written and d increments. Each side reads
    the light table through a pipeline that advances only with that side. Latency: up to 1032
    clocks.
    """
    priming = unsigned(3)
    level, at_white, grey = unsigned(8), flag(), unsigned(8)
    upper, lower, pair = unsigned(24), unsigned(24), unsigned(25)
    dimmed_high, dimmed_low, reached = unsigned(20), unsigned(21), unsigned(33)
    light, needed = unsigned(24), unsigned(33)
    walking = flag()

    # Twice the light midway between two levels, times the duty; and twice the input's, times 255.
    @always(clock.edge)
    def weigh() -> None:
        if output_light.enable:
            upper.next = output_light.data
            lower.next = upper
            pair.next = upper + lower
            dimmed_high.next = pair[25:13] * duty
            dimmed_low.next = pair[13:] * duty
            reached.next = (dimmed_high << 13) + dimmed_low
        if input_light.enable:
            light.next = input_light.data
            needed.next = (light << 9) - (light << 1)

    # Both curves are monotonic, so the level only climbs, until it gives the input's light.
    @always_seq(clock.edge, clock.rst_n)
    def walk() -> None:
        output_light.enable.next = 0
        input_light.enable.next = 0
        levels.enable.next = walking and input_light.enable
        if start:
            busy.next = 1
            priming.next = _PRIMING
        elif priming != 0:
            priming.next = priming - 1
            output_light.enable.next = 1
            input_light.enable.next = 1
        elif busy and not (output_light.enable or input_light.enable):
            walking.next = 1
            if reached < needed and not at_white:
                output_light.enable.next = 1
            else:
                input_light.enable.next = 1

        if start:
            output_light.address.next = 0
            input_light.address.next = 253
            level.next = 0
            at_white.next = 0
        if output_light.enable:
            output_light.address.next = output_light.address + 1
            if walking:
                level.next = level + 1
                at_white.next = level == 254
        if input_light.enable:
            input_light.address.next = input_light.address + 1
            if walking:
                grey.next = grey + 1
                levels.address.next = grey
                # Where the panel's curve is flat, the search stops below the input's own level.
                levels.data.next = level if level > grey else grey
                if grey == 255:
                    busy.next = 0
                    walking.next = 0

    return instances()
