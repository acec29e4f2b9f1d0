from myhdl import always, always_comb, always_seq

from rtl_gen.crossing.cdc_fifo import FifoEnd, cdc_fifo
from rtl_gen.crossing.cdc_four_phase import FarEnd, NearEnd, cdc_four_phase
from rtl_gen.crossing.cdc_reset import cdc_reset
from rtl_gen.crossing.cdc_sync import cdc_sync
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    flag,
    instances,
    module,
    part,
    reset_to,
    unsigned,
    wire,
)
from rtl_gen.memory.axi import BEAT_BITS, PAGE_BITS
from rtl_gen.memory.axi_reader import axi_reader
from rtl_gen.memory.axi_writer import axi_writer
from rtl_gen.memory.frame_dma import Progress, frame_dma
from rtl_gen.memory.frame_fetch import frame_fetch
from rtl_gen.memory.frame_store import frame_store
from rtl_gen.streams import Video


@module
def frame_buffer(
    clock: Clock,
    pins: Bundle,
    regs: Bundle,
    source: Video,
    sink: Video,
    control: Bundle,
    faults: Bundle,
    fifo_words: int,
) -> Instances:
    """Writes each frame to AXI4 memory, and outputs a previously stored frame in its place.

    Pulse `control_start` before a frame, and keep the banks stable until `control_stop` after it;
    `control_stored` then says whether all of the frame was accepted. The sink has the source's
    timing, with no DE unless `control_read_valid`. With `regs_buffer_enable` low the source passes
    straight through. The video never waits for the memory, and a pixel reset never abandons a
    burst. `control_memory_failed` is high from an AXI reset or an error response to the next job.

    Latency: 2 clocks.
    """
    width, burst_bits = len(source.pixels), len(regs.buffer_bursts)
    counted = fifo_words.bit_length() - BEAT_BITS
    axi_clock = Clock(clock.rst_n.isasync, pins.aclk)
    near, far = NearEnd(2 * PAGE_BITS + burst_bits), FarEnd(2 * PAGE_BITS + burst_bits)
    progress, written, pixels = Progress(), flag(), unsigned(width)
    store, write = (
        FifoEnd(width, full=flag(), empty=flag()),
        FifoEnd(width, passed=unsigned(counted)),
    )
    read, fetch = FifoEnd(width, passed=unsigned(counted)), FifoEnd(width, empty=flag())
    writing, reading, write_error, read_error = flag(), flag(), flag(), flag()
    settled, settled_seen, failed, failed_seen = (flag() for _ in range(4))
    was_reset, was_reset_seen = flag(1), flag()
    failed_before = flag(1)  # a job may outlast a pixel reset, but its error must not

    reset_to(control.memory_failed, 1)
    cdc_reset(axi_clock, pins.aresetn, scan=clock)
    frame_dma(clock, regs, control, source.de, written, near, progress)
    cdc_four_phase(clock, axi_clock, near, far)

    # Between jobs both sides of both FIFOs are held clear, whatever the build's reset style.
    near_clock, far_clock = Clock(False, clock.clk), Clock(False, pins.aclk)
    wire(near_clock.rst_n, near.opened)
    wire(far_clock.rst_n, far.active)
    size = f"{fifo_words}x{width}"
    cdc_fifo(
        near_clock, far_clock, store, write, fifo_words, name="to_axi", variant=f"{size}_store"
    )
    cdc_fifo(
        far_clock, near_clock, read, fetch, fifo_words, name="from_axi", variant=f"{size}_fetch"
    )

    wire(store.data, pixels)
    frame_store(clock, regs, control, source, near, progress, settled_seen, store, written, faults)
    frame_fetch(clock, regs, control, source, pixels, progress, fetch, sink, faults)

    write_page, read_page = part(far.terms, 0, PAGE_BITS), part(far.terms, PAGE_BITS, PAGE_BITS)
    read_bursts = part(far.terms, 2 * PAGE_BITS, burst_bits)
    axi_writer(axi_clock, pins, far, write_page, write, writing, write_error)
    axi_reader(axi_clock, pins, far, read_page, read_bursts, read, reading, read_error)
    cdc_sync(clock, settled, settled_seen, name="settled_sync")
    cdc_sync(clock, failed, failed_seen, idle=1, name="failed_sync")
    cdc_sync(clock, was_reset, was_reset_seen, idle=1, name="was_reset_sync")

    @always(clock.edge)
    def hold_pixels() -> None:
        # Held through blanking, so that the words that pad a frame's last burst are not X.
        if source.de:
            pixels.next = source.pixels

    @always_comb
    def outstanding() -> None:
        far.busy.next = writing or reading

    @always_seq(axi_clock.edge, axi_clock.rst_n)
    def summarise() -> None:
        settled.next = not writing
        failed.next = far.active and (failed or write_error or read_error)
        was_reset.next = was_reset and not far.active

    @always_seq(clock.edge, clock.rst_n)
    def report() -> None:
        failed_before.next = failed_seen
        control.memory_failed.next = failed_seen or was_reset_seen
        faults.errors_memory.next = failed_seen and not failed_before

    return instances()
