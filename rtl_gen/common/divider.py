from myhdl import always_seq, concat

from rtl_gen.hdl import Clock, Instances, Signal, flag, instances, module, part, unsigned, wire

_LAST_TICK = 15


@module(variant=lambda denominator, **_: str(len(denominator)))
def divider(
    clock: Clock,
    start: Signal,
    numerator: Signal,
    denominator: Signal,
    quotient: Signal,
    done: Signal,
) -> Instances:
    """Long division to an 8-bit quotient, rounded down.

    `numerator` is sampled at `start`, and must be less than 256 times `denominator`, which must be
    stable until `done`. `quotient` is valid until the next start. Latency: 17 clocks.
    """
    width = len(denominator)
    top = width + 8
    assert len(numerator) == top
    running = flag()
    tick = unsigned(4)
    remainder = unsigned(top)  # the quotient's bits shift in from below
    trial = unsigned(width + 1)

    # Each bit takes two clocks: a trial subtraction, and a shift that keeps it if it did not
    # borrow.
    @always_seq(clock.edge, clock.rst_n)
    def divide() -> None:
        done.next = tick == _LAST_TICK
        if start:
            running.next = 1
            remainder.next = numerator
        elif running:
            tick.next = tick + 1
            running.next = tick != _LAST_TICK
            if not tick[0]:
                trial.next = remainder[top:7] - denominator
            elif trial[width]:
                remainder.next = concat(remainder[top - 1 :], False)
            else:
                remainder.next = concat(trial[width:], remainder[7:], True)

    wire(quotient, part(remainder, 0, 8))
    return instances()
