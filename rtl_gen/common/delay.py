from myhdl import always, always_seq, concat

from rtl_gen.hdl import (
    Clock,
    Instances,
    Signal,
    instances,
    is_bus_of_one,
    module,
    part,
    unsigned,
    wire,
)
from rtl_gen.hdl.signals import fresh


def _size(source: Signal, clocks: int, reset: bool, **_: object) -> str:
    return f"{len(source)}x{clocks}" + "_reset" * reset + "_bus" * is_bus_of_one(source)


@module(variant=_size)
def delay(
    clock: Clock, source: Signal, delayed: Signal, clocks: int, reset: bool = False
) -> Instances:
    """A shift register. Latency: the second number in its name."""
    width = len(source)
    kept = width * (clocks - 1)
    stages = unsigned(width * clocks)
    clocked = always_seq(clock.edge, clock.rst_n) if reset else always(clock.edge)

    if clocks == 1:

        @clocked
        def hold() -> None:
            stages.next = source

    else:

        @clocked
        def shift() -> None:
            stages.next = concat(stages[kept:], source)

    wire(delayed, part(stages, kept, width))
    return instances()


def copies(clock: Clock, setting: Signal, count: int, name: str) -> list[Signal]:
    """Copies of a setting, to be placed near their loads. They settle in `count` clocks.

    They form a chain, because synthesis would merge registers that had the same input.
    """
    chain = [setting, *(fresh(setting) for _ in range(count))]
    for index in range(count):
        delay(clock, chain[index], chain[index + 1], 1, name=f"{name}_copy{index}")
    return chain[1:]
