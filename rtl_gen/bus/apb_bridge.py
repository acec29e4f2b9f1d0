from myhdl import always_comb, always_seq

from rtl_gen.crossing.cdc_handshake import Call, cdc_handshake
from rtl_gen.crossing.cdc_sync import cdc_sync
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
    unsigned,
    wire,
)
from rtl_gen.streams import RegisterBus
from tcon_spec.registers import BUS_SIGNATURE

_TIMEOUT_BITS = 12


@module
def apb_bridge(
    clock: Clock, apb_clock: Clock, pins: Bundle, bus: RegisterBus, alarm: Signal, readings: Bundle
) -> Instances:
    """The APB slave. It passes each access to the registers, in the pixel clock domain.

    PSLVERR means that the registers rejected the access, that a pixel reset aborted it, or that it
    timed out after 4096 APB clocks with the pixel domain stopped or in reset. PRDATA is then zero.
    A write that timed out is cancelled, unless the registers had already received it. The count of
    failed accesses crosses with each request, for `bus_check` to return.

    Either domain may be reset alone. `irq` is `alarm`, synchronised to the APB clock.

    Latency: about 6 APB clocks and 4 pixel clocks, plus the register block's.
    """
    data_bits, address_bits = len(bus.wdata), len(bus.address)
    failures = unsigned(len(readings.bus_check_failures))
    access_bits = 1 + address_bits + data_bits
    near, far = (Call(len(failures) + access_bits, data_bits) for _ in range(2))
    far.request, far.done, far.answer, far.error = bus.request, bus.done, bus.rdata, bus.error
    idle, waiting, sent, raised = flag(), flag(), flag(), flag()
    is_write, abandoned, abandoned_seen, cancelled, serving = (flag() for _ in range(5))
    waited = unsigned(_TIMEOUT_BITS + 1)

    wire(near.question, failures, pins.pwrite, pins.paddr, pins.pwdata)
    cdc_handshake(apb_clock, clock, near, far, idle)
    cdc_sync(clock, abandoned, abandoned_seen, name="abandoned_sync")
    wire(readings.bus_check_signature, constant(BUS_SIGNATURE, len(readings.bus_check_signature)))
    wire(readings.bus_check_failures, part(far.question, access_bits, len(failures)))
    wire(is_write, part(far.question, address_bits + data_bits))
    wire(bus.address, part(far.question, data_bits, address_bits))
    wire(bus.wdata, part(far.question, 0, data_bits))

    @always_comb
    def phase() -> None:
        waiting.next = pins.psel and pins.penable and not pins.pready

    @always_comb
    def send() -> None:
        near.request.next = waiting and idle and not sent

    @always_seq(apb_clock.edge, apb_clock.rst_n)
    def respond() -> None:
        # Without `sent`, a late response to a timed-out access would complete the next access.
        sent.next = waiting and (sent or idle)
        waited.next = 0
        pins.pready.next = 0
        pins.pslverr.next = 0
        pins.prdata.next = 0
        if waiting:
            waited.next = waited + 1
            if sent and near.done and not near.error:
                pins.pready.next = 1
                if not pins.pwrite:
                    pins.prdata.next = near.answer
            elif (sent and near.done) or waited[_TIMEOUT_BITS]:
                pins.pready.next = 1
                pins.pslverr.next = 1
                failures.next = failures + 1
        # It falls with the request, so the pixel domain sees that before the next one.
        abandoned.next = (abandoned or (sent and waited[_TIMEOUT_BITS])) and not (near.done or idle)

    # A cancelled write becomes a read, which has no effect.
    @always_comb
    def cancel() -> None:
        bus.write.next = is_write and not cancelled

    @always_seq(clock.edge, clock.rst_n)
    def hold() -> None:
        serving.next = bus.request or (serving and not bus.done)
        if not (bus.request or serving):
            cancelled.next = abandoned_seen

    @always_seq(clock.edge, clock.rst_n)
    def steady_interrupt() -> None:
        raised.next = alarm

    cdc_sync(apb_clock, raised, pins.irq, name="irq_sync")
    return instances()
