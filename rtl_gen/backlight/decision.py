from myhdl import always_seq

from rtl_gen.backlight.codes import COMPENSATE_GAMMA
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    instances,
    module,
    reset_to,
    unsigned,
)


@module
def decision(
    clock: Clock,
    steps: Bundle,
    stepped: Signal,
    chosen: Signal,
    live: Signal,
    want: Signal,
    duty: Signal,
    compensation: Signal,
) -> Instances:
    """Applies a duty and its compensation together.

    The latest duty is `stepped`, and `chosen` is the compensation selected when it was computed.
    The pair takes effect only when the gamma references of duty `want` are `live`. Latency: 1
    clock.
    """
    latest, agrees = unsigned(2), flag()
    reset_to(want, 255)
    reset_to(duty, 255)

    # A decision takes effect only if the gamma buffer holds the matching references.
    @always_seq(clock.edge, clock.rst_n)
    def hold_pair() -> None:
        if steps.decide:
            latest.next = chosen
        want.next = stepped if latest == COMPENSATE_GAMMA else 255
        agrees.next = want == live
        if steps.adopt and agrees:
            duty.next = stepped
            compensation.next = latest

    return instances()
