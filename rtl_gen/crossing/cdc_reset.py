from myhdl import always

from rtl_gen.hdl import Clock, Instances, Signal, flag, instances, module


@module
def cdc_reset(clock: Clock, reset_n: Signal) -> Instances:
    """Makes the reset `rst_n` of the domain of `clk` from `reset_n`, which may move at any time.

    Latency: 2 clocks to release. To assert: none if the build's reset is asynchronous, else 2.
    """
    meta = flag()

    if clock.rst_n.isasync:

        @always(clock.edge, reset_n.negedge)
        def release_in_step() -> None:
            if not reset_n:
                meta.next = 0
                clock.rst_n.next = 0
            else:
                meta.next = 1
                clock.rst_n.next = meta

    else:

        @always(clock.edge)
        def follow_in_step() -> None:
            meta.next = reset_n
            clock.rst_n.next = meta

    return instances()
