from myhdl import always

from rtl_gen.hdl import Clock, Instances, Signal, instances, module


@module
def rom(
    clock: Clock, enable: Signal, address: Signal, data: Signal, words: tuple[int, ...]
) -> Instances:
    """A table of constants. `data` holds while `enable` is low. Latency: 1 clock."""

    @always(clock.edge)
    def read() -> None:
        if enable:
            data.next = words[int(address)]

    return instances()
