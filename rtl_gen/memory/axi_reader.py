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
from rtl_gen.memory.axi import burst_number


@module
def axi_reader(
    clock: Clock,
    pins: Bundle,
    job: FarEnd,
    page: Signal,
    bursts: Signal,
    fifo: FifoEnd,
    busy: Signal,
    error: Signal,
) -> Instances:
    """Reads `bursts` bursts from `page` upwards into a FIFO.

    It requests a burst only when the FIFO has room for it, so it never stalls the bus. `busy` is
    high until all requested data has arrived. Latency: 1 clock to the address, none for data.
    """
    lanes = list(reversed(range(len(fifo.data) // 24)))
    bits = len(fifo.passed)
    number = burst_number(pins, "ar")
    first_number, left = unsigned(len(number)), unsigned(len(bursts))
    asked, arrived, promised = unsigned(bits), unsigned(bits), unsigned(bits)
    starting, ignored = flag(), unsigned(1 + 8 * len(lanes))
    # `promised` never exceeds the FIFO's size, which is its top bit alone.
    whole_fifo = 1 << bits - 1

    wire(first_number, page, constant(0, len(number) - len(page)))
    wire(fifo.data, *(part(pins.m_axi_rdata, 32 * lane, 24) for lane in lanes))
    wire(fifo.enable, pins.m_axi_rvalid)
    wire(pins.m_axi_rready, constant(1))
    wire(ignored, pins.m_axi_rid, *(part(pins.m_axi_rdata, 32 * lane + 24, 8) for lane in lanes))
    unread(ignored)

    @always_comb
    def watch() -> None:
        promised.next = asked - fifo.passed
        busy.next = asked != arrived
        error.next = pins.m_axi_rvalid and pins.m_axi_rresp != 0

    @always_comb
    def decide() -> None:
        starting.next = (
            job.opened and left != 0 and promised != whole_fifo and not pins.m_axi_arvalid
        )

    @always_seq(clock.edge, clock.rst_n)
    def address() -> None:
        pins.m_axi_arvalid.next = starting or (pins.m_axi_arvalid and not pins.m_axi_arready)
        if not job.active:
            number.next = first_number
            left.next = bursts
            asked.next = 0
            arrived.next = 0
        else:
            if starting:
                left.next = left - 1
                asked.next = asked + 1
            if pins.m_axi_arvalid and pins.m_axi_arready:
                number.next = number + 1
            if pins.m_axi_rvalid and pins.m_axi_rlast:
                arrived.next = arrived + 1

    return instances()
