from myhdl import always, always_seq, concat

from rtl_gen.hdl import Clock, Instances, Signal, flag, instances, module, unsigned

_SETTLING = 6  # the stages from the sums to `near`


@module
def oled_shift(
    clock: Clock,
    max_shift: Signal,
    start: Signal,
    weighted: Signal,
    weights: Signal,
    shift: Signal,
    busy: Signal,
) -> Instances:
    """The triangular shift for the APL `weighted` / `weights`, rounded exactly.

    It accumulates the APL's distance from the nearer end `max_shift` times, and counts how often
    the sum exceeds one grey level. The inputs must be stable from two clocks after `start`.
    Latency: up to 134 clocks.
    """
    width = len(weighted)
    sign = width + 1
    full, far, near = unsigned(width), unsigned(width), unsigned(width - 1)
    is_dark, is_empty = flag(), flag()
    settling, left, adding = unsigned(_SETTLING), unsigned(6), flag()
    error = unsigned(sign + 1)

    @always(clock.edge)
    def fold() -> None:
        is_empty.next = weights == 0
        full.next = (weights << 8) - weights
        far.next = full - weighted
        is_dark.next = weighted < far
        near.next = weighted[width - 1 :] if is_dark else far[width - 1 :]
        if settling[_SETTLING - 1]:
            error.next = 0 - full
        elif adding:
            error.next = error + (near << 2)
        elif not error[sign]:
            error.next = error - (full << 1)

    @always_seq(clock.edge, clock.rst_n)
    def count() -> None:
        settling.next = concat(settling[_SETTLING - 1 :], start)
        if start:
            busy.next = 1
        elif settling[_SETTLING - 1]:
            shift.next = 0
            left.next = max_shift
            adding.next = 1
        elif adding:
            adding.next = 0
            left.next = left - 1
            busy.next = left != 0 and not is_empty
        elif busy and settling == 0:
            adding.next = 1
            if not error[sign]:
                shift.next = shift + 1

    return instances()
