from myhdl import always_comb, always_seq

from rtl_gen.crossing.cdc_fifo import FifoEnd
from rtl_gen.crossing.cdc_four_phase import NearEnd
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned
from rtl_gen.memory.axi import BEAT_BITS
from rtl_gen.memory.frame_dma import Progress
from rtl_gen.streams import Video


@module
def frame_store(
    clock: Clock,
    regs: Bundle,
    control: Bundle,
    source: Video,
    job: NearEnd,
    progress: Progress,
    settled: Signal,
    fifo: FifoEnd,
    written: Signal,
    faults: Bundle,
) -> Instances:
    """Pushes a frame into the write FIFO, and pads its last burst when the job closes.

    The first word that does not fit the FIFO or the frame store is an overrun, and the rest of the
    frame is dropped. `written` means that the memory has acknowledged every accepted word.

    Latency: 1 clock.
    """
    bits = len(regs.buffer_bursts) + BEAT_BITS
    count = unsigned(bits)
    arrived, taking, losing, spoiled = flag(), flag(), flag(), flag()

    @always_comb
    def admit() -> None:
        taking.next = (
            arrived
            and progress.usable
            and not spoiled
            and not fifo.full
            and count[bits:BEAT_BITS] != regs.buffer_bursts
        )
        written.next = count[BEAT_BITS:] == 0 and fifo.empty and settled

    # The last burst of a frame is padded by repeating a word.
    @always_comb
    def push() -> None:
        fifo.enable.next = taking or (progress.closing and count[BEAT_BITS:] != 0 and not fifo.full)
        losing.next = (arrived and not taking) or progress.cut

    @always_seq(clock.edge, clock.rst_n)
    def follow() -> None:
        arrived.next = source.de and regs.buffer_enable
        spoiled.next = not control.start and (spoiled or losing)
        control.stored.next = not control.start and not losing and (control.stored or taking)
        faults.errors_overrun.next = (losing and not spoiled) or progress.tail_lost
        if not job.opened:
            count.next = 0
        elif fifo.enable:
            count.next = count + 1

    return instances()
