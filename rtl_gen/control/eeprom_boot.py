from myhdl import always_comb, always_seq

from rtl_gen.control.eeprom_reader import Records, eeprom_reader
from rtl_gen.control.eeprom_tries import eeprom_tries
from rtl_gen.hdl import Bundle, Clock, Instances, flag, instances, module, reset_to, wire
from rtl_gen.streams import RegisterBus

_CONTROL_ADDRESS = 0x008


@module
def eeprom_boot(
    clock: Clock,
    regs: Bundle,
    pins: Bundle,
    host: RegisterBus,
    bus: RegisterBus,
    control: Bundle,
    faults: Bundle,
    address: int,
    power_up_clocks: int,
    enabled: bool = True,
) -> Instances:
    """Loads settings and tables from an EEPROM, sharing the register bus with the host.

    Once `go` is high and the EEPROM has powered up, this block writes the image's records, and
    commits them if the image is valid. If the image is invalid or every attempt goes unanswered, it
    pulses `discard` and the error flag. Until then `booting` is high, and host writes are rejected.
    In a build that boots from ROM, `booting` is low from reset. Latency: 2 extra clocks on each
    host access, plus any wait for one record.
    """
    records, due, exhausted = Records(), flag(), flag()
    host_waits, boot_waits, in_use, booter_owns, refused = flag(), flag(), flag(), flag(), flag()
    reset_to(control.booting, enabled)

    eeprom_reader(clock, regs, pins, records, address)
    eeprom_tries(clock, records.unanswered, due, exhausted, power_up_clocks)
    wire(host.rdata, bus.rdata)
    wire(faults.errors_eeprom, control.discard)

    # Once the image is loaded, the boot's last write is the commit.
    @always_comb
    def route() -> None:
        records.go.next = control.go and control.booting and due
        records.refused.next = booter_owns and bus.done and bus.error
        host.done.next = refused or (bus.done and not booter_owns)
        host.error.next = refused or bus.error
        bus.write.next = booter_owns or host.write
        if not booter_owns:
            bus.address.next = host.address
            bus.wdata.next = host.wdata
        elif control.loaded:
            bus.address.next = _CONTROL_ADDRESS
            bus.wdata.next = 1
        else:
            bus.address.next = records.address
            bus.wdata.next = records.data

    # One access at a time, with priority to the boot. The host may read meanwhile, but not write.
    @always_seq(clock.edge, clock.rst_n)
    def arbitrate() -> None:
        bus.request.next = 0
        refused.next = 0
        if in_use:
            if bus.done:
                in_use.next = 0
                if booter_owns and control.loaded:
                    control.booting.next = 0
        elif boot_waits:
            boot_waits.next = 0
            booter_owns.next = 1
            bus.request.next = 1
            in_use.next = 1
        elif host_waits:
            host_waits.next = 0
            booter_owns.next = 0
            if control.booting and host.write:
                refused.next = 1
            else:
                bus.request.next = 1
                in_use.next = 1
        if host.request:
            host_waits.next = 1
        if records.valid or records.good:
            boot_waits.next = 1
        if records.good:
            control.loaded.next = 1
        control.discard.next = records.bad or exhausted
        if control.discard:
            control.booting.next = 0

    return instances()
