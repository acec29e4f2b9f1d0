from myhdl import always_comb, always_seq, concat

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned

_WHOLE_WORD = 0b1111
_CHANNELS = {
    "aw": {"addr": 16},
    "w": {"data": 32, "strb": 4},
    "b": {"resp": 2},
    "ar": {"addr": 16},
    "r": {"data": 32, "resp": 2},
}


def axi_lite_pins() -> dict[str, Signal]:
    pins = {"s_axi_aclk": flag(), "s_axi_aresetn": flag()}
    for channel, payload in _CHANNELS.items():
        pins |= {f"s_axi_{channel}{name}": unsigned(width) for name, width in payload.items()}
        pins |= {f"s_axi_{channel}{name}": flag() for name in ("valid", "ready")}
    return pins


def as_apb(clock: Clock, pins: Bundle) -> Bundle:
    """The register port and `irq`, as APB pins, whichever bus the build has."""
    if hasattr(pins, "psel"):
        return pins
    apb = Bundle(**{name: flag() for name in ("psel", "penable", "pwrite", "pready", "pslverr")})
    vars(apb).update(paddr=unsigned(16), pwdata=unsigned(32), prdata=unsigned(32))
    axi_lite(clock, pins, apb)
    return Bundle(**vars(apb), irq=pins.irq)


@module
def axi_lite(clock: Clock, pins: Bundle, apb: Bundle) -> Instances:
    """The AXI4-Lite slave. It converts each access to an APB transfer, one at a time.

    Address and data are accepted when their transfer ends, so neither is stored. Reads and writes
    alternate, and a stalled response blocks only its own direction. A partial-word write gets
    SLVERR, and a write with no strobe gets OKAY; neither reaches the registers.

    Latency: 2 clocks, plus the APB transfer.
    """
    may_write, may_read, skipping, ending = flag(), flag(), flag(), flag()
    write_failed, read_failed = flag(), flag()

    @always_comb
    def requests() -> None:
        may_write.next = pins.s_axi_awvalid and pins.s_axi_wvalid and not pins.s_axi_bvalid
        may_read.next = pins.s_axi_arvalid and not pins.s_axi_rvalid
        apb.paddr.next = pins.s_axi_awaddr if apb.pwrite else pins.s_axi_araddr
        apb.pwdata.next = pins.s_axi_wdata
        ending.next = apb.pready or skipping

    @always_comb
    def answers() -> None:
        pins.s_axi_awready.next = ending and apb.pwrite
        pins.s_axi_wready.next = ending and apb.pwrite
        pins.s_axi_arready.next = ending and not apb.pwrite
        pins.s_axi_bresp.next = concat(write_failed, False)
        pins.s_axi_rresp.next = concat(read_failed, False)

    @always_seq(clock.edge, clock.rst_n)
    def transfer() -> None:
        apb.penable.next = apb.psel and not ending
        if ending:
            apb.psel.next = 0
            skipping.next = 0
        elif not apb.psel:
            if may_write and not (may_read and apb.pwrite):
                apb.pwrite.next = 1
                apb.psel.next = pins.s_axi_wstrb == _WHOLE_WORD
                skipping.next = pins.s_axi_wstrb != _WHOLE_WORD
            elif may_read:
                apb.pwrite.next = 0
                apb.psel.next = 1

    @always_seq(clock.edge, clock.rst_n)
    def respond() -> None:
        if pins.s_axi_bready:
            pins.s_axi_bvalid.next = 0
        if pins.s_axi_rready:
            pins.s_axi_rvalid.next = 0
        if ending and apb.pwrite:
            pins.s_axi_bvalid.next = 1
            write_failed.next = pins.s_axi_wstrb != 0 if skipping else apb.pslverr
        if ending and not apb.pwrite:
            pins.s_axi_rvalid.next = 1
            pins.s_axi_rdata.next = apb.prdata
            read_failed.next = apb.pslverr

    return instances()
