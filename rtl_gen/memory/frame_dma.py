from myhdl import always_comb, always_seq

from rtl_gen.crossing.cdc_four_phase import NearEnd
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned, wire
from rtl_gen.memory.axi import PAGE_BITS


class Progress(Bundle):
    """The state of this frame's DMA job, on the pixel clock."""

    def __init__(self) -> None:
        self.usable = flag()  # the FIFOs belong to this frame
        self.cut = flag()  # an AXI reset emptied them during this frame
        self.closing = flag()  # the frame has ended, and its remaining words are being written
        self.tail_lost = flag()  # pulse: an AXI reset came while closing


@module
def frame_dma(
    clock: Clock,
    regs: Bundle,
    control: Bundle,
    de: Signal,
    written: Signal,
    job: NearEnd,
    progress: Progress,
) -> Instances:
    """Opens a DMA job with the AXI domain at each `start`, and closes it after `stop`.

    A job closes once its frame is `written`. The next job opens only then, with empty FIFOs, so it
    never reads data that is still being written, and an error affects only one frame.

    Latency: 3 clocks from `start` to the request, if the previous job has closed.
    """
    wanted, in_use, interrupted = flag(), flag(), flag()
    write_page, read_page = unsigned(PAGE_BITS), unsigned(PAGE_BITS)
    read_bursts = unsigned(len(regs.buffer_bursts))

    bank_page(regs, control.write_bank, write_page, name="write_page")
    bank_page(regs, control.read_bank, read_page, name="read_page")
    wire(job.terms, read_bursts, read_page, write_page)

    @always_comb
    def steer() -> None:
        read_bursts.next = regs.buffer_bursts if control.read_valid else 0
        job.ask.next = wanted and not progress.closing
        job.finish.next = progress.closing and written
        progress.usable.next = job.opened and not progress.closing and not progress.cut
        interrupted.next = in_use and job.asked and not job.opened

    @always_seq(clock.edge, clock.rst_n)
    def follow() -> None:
        wanted.next = regs.buffer_enable and (control.start or (wanted and not control.stop))
        progress.closing.next = control.start or control.stop or (progress.closing and job.asked)
        in_use.next = job.opened and (in_use or de)
        progress.tail_lost.next = interrupted and progress.closing
        if control.start:
            progress.cut.next = 0
        elif interrupted and not progress.closing:
            progress.cut.next = 1

    return instances()


@module
def bank_page(regs: Bundle, bank: Signal, page: Signal) -> Instances:
    """The first page of a frame store. Latency: none."""

    @always_comb
    def choose() -> None:
        if bank[1]:
            page.next = regs.bank2_page
        elif bank[0]:
            page.next = regs.bank1_page
        else:
            page.next = regs.bank0_page

    return instances()
