from myhdl import always, always_comb, always_seq

from rtl_gen.backlight.gamma_sender import GammaJob, gamma_sender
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
    reset_to,
    unread,
    unsigned,
    wire,
)


@module
def gamma_writer(
    clock: Clock,
    regs: Bundle,
    pins: Bundle,
    table_address: Signal,
    table_data: Signal,
    control: Bundle,
    faults: Bundle,
) -> Instances:
    """Writes the gamma buffer, and tracks the duty whose references are at its outputs (`live`).

    A `store` pulse stores the references of duty `want`, unless the buffer is powering up, a write
    is in progress, or the buffer already has them. While `window` is high, a stored `want` is made
    live. When `window` falls, an I2C update is cancelled, and `updating` stays high until the
    result is known. A store or an SPI update continues, and is flagged. After a failure, only
    `store` retries.

    `unknown` requests a write even though `want` equals `live`: after reset, after a change of
    table, mirror, bus, address or reference, and after SDA was stuck in an update. Only such a
    write enables the SPI DACs' internal reference. Latency: `busy` follows `store` and `window` by
    2 clocks.
    """
    has_i2c, has_spi = hasattr(pins, "gamma_scl_in"), hasattr(pins, "spi_sclk")
    job = GammaJob()
    age, powered = unsigned(len(regs.gamma_power_up_clocks)), flag()
    asked, was_open, is_live, is_stored, stale = flag(), flag(), flag(), flag(), flag()
    known = flag()  # the buffer's outputs are those of `live`
    intact = flag()  # nothing has changed since the last store began
    pending = flag()  # that store succeeded, and is not live yet
    working, ready, begin_store, begin_update = flag(), flag(), flag(), flag()
    reset_to(control.live, 255)

    choices = [regs.gamma_mirror]
    choices += [regs.gamma_address] if has_i2c else []
    choices += [regs.gamma_internal_reference, regs.gamma_spi] if has_spi else []
    setup, written = unsigned(sum(map(len, choices))), unsigned(sum(map(len, choices)))
    wire(setup, *reversed(choices))
    del choices
    wire(job.mirror, part(written, 0, 11))
    if has_i2c:
        wire(job.address, part(written, 11))
        wire(faults.errors_gamma_nack, job.nack)
    else:
        unread(job.cancel)  # an SPI word is never aborted
    wire(job.spi, part(written, len(written) - 1) if has_i2c and has_spi else constant(has_spi * 1))
    if has_spi:
        reference_bit = len(written) - 2

        @always_comb
        def ask_for_reference() -> None:
            job.reference.next = written[reference_bit] and not known

    wire(control.updating, job.update)
    gamma_sender(clock, regs, pins, table_address, table_data, job)

    @always(clock.edge)
    def compare() -> None:
        is_live.next = control.want == control.live
        is_stored.next = control.want == job.duty
        stale.next = control.table_changed or setup != written

    @always_comb
    def decode() -> None:
        ready.next = pending and intact and is_stored and not stale
        job.cancel.next = job.update and not control.window

    # A store loads the buffer's first bank. An update, within the window, makes that bank live.
    @always_comb
    def choose() -> None:
        begin_store.next = (
            asked and powered and not (working or ready or (known and is_live and not stale))
        )
        begin_update.next = control.window and was_open and ready and not working

    @always_seq(clock.edge, clock.rst_n)
    def power_up() -> None:
        if not powered:
            age.next = age + 1
            powered.next = age >= regs.gamma_power_up_clocks

    @always_seq(clock.edge, clock.rst_n)
    def track() -> None:
        asked.next = control.store
        was_open.next = control.window
        job.start.next = begin_store or begin_update
        if begin_store:
            working.next = 1
            pending.next = 0
            job.duty.next = control.want
            written.next = setup
        elif begin_update:
            working.next = 1
            job.update.next = 1
        elif job.done:
            working.next = 0
            job.update.next = 0
            pending.next = not job.update and not job.failed
            if job.update and not job.failed:
                control.live.next = job.duty
                known.next = intact
        # Bus recovery can clock the rest of an aborted update into the buffer.
        if stale or (job.update and job.jammed):
            known.next = 0
            intact.next = 0
        if job.start and not job.update:
            intact.next = 1
        busy = bool(working or begin_store or begin_update)
        control.busy.next = busy
        control.unknown.next = powered and not busy and (stale or not known)
        # An aborted I2C update reports its own error.
        overran = bool(was_open and not control.window and (working or ready))
        faults.errors_gamma_bus.next = job.fault or (overran and (job.spi or not job.update))

    return instances()
