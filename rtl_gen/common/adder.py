from myhdl import always

from rtl_gen.common.delay import delay
from rtl_gen.hdl import (
    Clock,
    Instances,
    Signal,
    instances,
    module,
    unsigned,
)


@module(variant=lambda left, right, **_: f"{len(left)}_{len(right)}")
def adder(clock: Clock, left: Signal, right: Signal, total: Signal) -> Instances:
    """One node of an adder tree. Latency: 1 clock."""

    @always(clock.edge)
    def add() -> None:
        total.next = left + right

    return instances()


def add_up(clock: Clock, terms: list[Signal]) -> tuple[Signal, int]:
    """The sum of `terms` by a tree of adders, and its latency."""
    latency = 0
    while len(terms) > 1:
        sums = []
        for left, right in zip(terms[::2], terms[1::2], strict=False):
            sums.append(unsigned(len(left) + 1))
            adder(clock, left, right, sums[-1], name=f"level{latency}_sum{len(sums) - 1}")
        if len(terms) % 2:
            sums.append(unsigned(len(terms[-1])))
            delay(clock, terms[-1], sums[-1], 1, name=f"level{latency}_odd")
        terms, latency = sums, latency + 1
    return terms[0], latency
