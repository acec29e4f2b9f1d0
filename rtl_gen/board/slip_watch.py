from myhdl import always, always_seq, concat

from rtl_gen.hdl import (
    Clock,
    Instances,
    Signal,
    any_of,
    bits_for,
    flag,
    instances,
    module,
    part,
    reset_to,
    unsigned,
)

_ALL_HIGH = 0xFF


@module
def slip_watch(clock: Clock, clock_lanes: list[Signal], slipping: Signal, hold: int) -> Instances:
    """Detects mis-sampling of any link's clock lane. Each gives four bits, the earliest highest.

    `slipping` stays high for over `hold` clocks, so that a slower clock sees it. Latency: 3 clocks.
    """
    faults, is_faulty, left = unsigned(len(clock_lanes)), flag(), unsigned(bits_for(hold))
    for link in range(len(clock_lanes)):
        clock_lane_check(clock, clock_lanes[link], part(faults, link))
    any_of(is_faulty, faults)
    reset_to(slipping, 1)

    @always_seq(clock.edge, clock.rst_n)
    def stretch() -> None:
        slipping.next = is_faulty or left != 0
        if is_faulty:
            left.next = hold
        elif left != 0:
            left.next = left - 1

    return instances()


@module
def clock_lane_check(clock: Clock, samples: Signal, fault: Signal) -> Instances:
    """Checks that a clock lane toggles and repeats every seven bits, at any word alignment.

    Sampling on an edge, or drifting across one, breaks the repetition. Latency: 2 clocks.
    """
    recent = unsigned(11)

    @always(clock.edge)
    def compare() -> None:
        recent.next = concat(recent[7:], samples)
        fault.next = recent[4:] != recent[11:7] or recent[8:] == 0 or recent[8:] == _ALL_HIGH

    return instances()
