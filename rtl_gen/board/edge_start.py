from myhdl import always_seq

from rtl_gen.hdl import Clock, Instances, Signal, instances, module, reset_to, unsigned

_OUT_OF_RESET, _CLOCKED, _SETTLED = 16, 24, 40


@module
def edge_start(
    clock: Clock, wanted: Signal, stop: Signal, reset: Signal, held: Signal, running: Signal
) -> Instances:
    """Starts and stops the edge clock of a set of geared pads, and their divider.

    `reset` changes only during `stop`, so that the pads and the divider start on the same edge.
    While `held`, the edge clock's source may change without disturbing the divided clock.

    Latency: 41 clocks, either way; `running` falls after 1.
    """
    progress = unsigned(6)
    reset_to(stop, 1)
    reset_to(reset, 1)

    @always_seq(clock.edge, clock.rst_n)
    def move() -> None:
        if wanted:
            if progress != _SETTLED:
                progress.next = progress + 1
        elif progress != 0:
            progress.next = progress - 1
        held.next = progress == 0
        reset.next = progress < _OUT_OF_RESET
        stop.next = progress < _CLOCKED
        running.next = wanted and progress == _SETTLED

    return instances()
