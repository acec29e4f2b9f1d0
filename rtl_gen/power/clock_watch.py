from myhdl import always_seq

from rtl_gen.crossing.cdc_sync import cdc_sync
from rtl_gen.hdl import Clock, Instances, Signal, bits_for, flag, instances, module, unsigned


@module
def clock_watch(ref_clock: Clock, clock: Clock, alive: Signal, patience: int) -> Instances:
    """Detects whether `clk` is running, by a toggle handshake that works at any clock ratio.

    Latency: `alive` falls within `patience` + 6 clocks of `ref_clk`.
    """
    call, heard, answer, waited = flag(1), flag(), flag(), unsigned(bits_for(patience))
    cdc_sync(clock, call, heard, name="call_sync")
    cdc_sync(ref_clock, heard, answer, name="answer_sync")

    # `call` toggles each time that the other domain has echoed it.
    @always_seq(ref_clock.edge, ref_clock.rst_n)
    def listen() -> None:
        if answer == call:
            call.next = not call
            waited.next = 0
            alive.next = 1
        elif waited == patience:
            alive.next = 0
        else:
            waited.next = waited + 1

    return instances()
