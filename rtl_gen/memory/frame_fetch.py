from myhdl import always, always_comb, always_seq

from rtl_gen.crossing.cdc_fifo import FifoEnd
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module
from rtl_gen.memory.frame_dma import Progress
from rtl_gen.streams import Video


@module
def frame_fetch(
    clock: Clock,
    regs: Bundle,
    control: Bundle,
    source: Video,
    own_pixels: Signal,
    progress: Progress,
    fifo: FifoEnd,
    sink: Video,
    faults: Bundle,
) -> Instances:
    """Outputs pixels from memory at the source's timing, or `own_pixels` with the buffer off.

    The first word that is not ready is an underrun, and the rest of the frame is black. A stored
    frame that is stale when its output begins is all black. Latency: 2 clocks, and 1 from
    `own_pixels`.
    """
    showing, de, first = flag(), flag(), flag()
    missing, starved, is_stale = flag(), flag(), flag()

    @always_comb
    def fetch() -> None:
        showing.next = control.read_valid or not regs.buffer_enable
        fifo.enable.next = source.de and progress.usable and not fifo.empty and not missing

    # Once a word is missing, the rest of the frame is black.
    @always_seq(clock.edge, clock.rst_n)
    def follow() -> None:
        de.next = source.de and showing
        first.next = source.first and showing
        sink.de.next = de
        sink.first.next = first
        if source.first:
            is_stale.next = control.read_stale and regs.buffer_enable
        if control.start:
            missing.next = 0
        elif source.de and not fifo.enable and regs.buffer_enable and control.read_valid:
            missing.next = 1
        starved.next = missing
        faults.errors_underrun.next = missing and not starved

    @always(clock.edge)
    def choose() -> None:
        if missing or is_stale:
            sink.pixels.next = 0
        elif regs.buffer_enable:
            sink.pixels.next = fifo.data
        else:
            sink.pixels.next = own_pixels

    return instances()
