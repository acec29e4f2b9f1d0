from myhdl import always_comb, always_seq

from rtl_gen.crossing.cdc_fifo import FifoEnd
from rtl_gen.crossing.cdc_four_phase import FarEnd
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    constant,
    flag,
    instances,
    module,
    part,
    unread,
    unsigned,
    wire,
)
from rtl_gen.memory.axi import BEAT_BITS, burst_number
from tcon_spec.design import BURST_BEATS

_MOST_OWED = 15


@module
def axi_writer(
    clock: Clock,
    pins: Bundle,
    job: FarEnd,
    page: Signal,
    fifo: FifoEnd,
    busy: Signal,
    error: Signal,
) -> Instances:
    """Writes a FIFO's words to memory from `page` upwards, in bursts of sixteen.

    A burst starts only when all its words are in the FIFO, so it always completes. It takes 17
    clocks, and up to 15 bursts may be outstanding. `busy` is high until the last response.

    Latency: 1 clock to the address, and 3 to the data.
    """
    links = len(fifo.data) // 24
    number = burst_number(pins, "aw")
    first_number = unsigned(len(number))
    started, owed, beats = unsigned(len(fifo.passed)), unsigned(4), unsigned(BEAT_BITS + 1)
    starting, advance, fetched, fetched_last = flag(), flag(), flag(), flag()
    pixels, ignored = unsigned(len(fifo.data)), flag()

    wire(first_number, page, constant(0, len(number) - len(page)))
    for link in range(links):
        wire(part(pins.m_axi_wdata, 32 * link, 32), constant(0, 8), part(pixels, 24 * link, 24))
    wire(pins.m_axi_wstrb, constant((1 << 4 * links) - 1, 4 * links))
    wire(pins.m_axi_bready, constant(1))
    wire(ignored, pins.m_axi_bid)
    unread(ignored)

    # A burst starts only when all of its words are in the FIFO.
    @always_comb
    def decide() -> None:
        starting.next = (
            job.opened
            and fifo.passed != started
            and beats == 0
            and not pins.m_axi_awvalid
            and owed != _MOST_OWED
        )
        advance.next = pins.m_axi_wready or not pins.m_axi_wvalid
        busy.next = owed != 0
        error.next = pins.m_axi_bvalid and pins.m_axi_bresp != 0

    @always_comb
    def fetch() -> None:
        fifo.enable.next = advance and beats != 0

    @always_seq(clock.edge, clock.rst_n)
    def address() -> None:
        pins.m_axi_awvalid.next = starting or (pins.m_axi_awvalid and not pins.m_axi_awready)
        if not job.active:
            number.next = first_number
            started.next = 0
        elif pins.m_axi_awvalid and pins.m_axi_awready:
            number.next = number + 1
            started.next = started + 1
        if starting and not pins.m_axi_bvalid:
            owed.next = owed + 1
        elif pins.m_axi_bvalid and not starting:
            owed.next = owed - 1

    @always_seq(clock.edge, clock.rst_n)
    def data() -> None:
        if starting:
            beats.next = BURST_BEATS
        elif fifo.enable:
            beats.next = beats - 1
        if advance:
            fetched.next = beats != 0
            fetched_last.next = beats == 1
            pins.m_axi_wvalid.next = fetched
            pins.m_axi_wlast.next = fetched_last
            if fetched:
                pixels.next = fifo.data

    return instances()
