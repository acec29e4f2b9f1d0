from myhdl import always_comb, always_seq

from rtl_gen.board.edge_start import edge_start
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, reset_to


@module
def clock_choice(
    clock: Clock,
    pins: Bundle,
    link_is_up: Signal,
    has_spare: Signal,
    on_link: Signal,
    has_started: Signal,
) -> Instances:
    """Clocks the core and the LVDS output from the input clock while it is up, else from a spare.

    The divider is held during the switch, so the pixel clock pauses without a glitch, even if the
    old clock has stopped. Latency: 84 clocks, of which 50 are the pause.
    """
    wanted, held, running = flag(), flag(), flag()
    edge_start(clock, wanted, pins.tx_stop, pins.tx_reset, held, running)
    reset_to(pins.use_spare, 1)

    @always_comb
    def compare() -> None:
        wanted.next = (has_spare and not link_is_up) if pins.use_spare else link_is_up

    @always_seq(clock.edge, clock.rst_n)
    def change() -> None:
        if held:
            pins.use_spare.next = not link_is_up
        on_link.next = running and not pins.use_spare
        has_started.next = has_started or running

    return instances()
