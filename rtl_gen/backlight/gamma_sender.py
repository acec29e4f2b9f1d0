from myhdl import always, always_comb, always_seq, concat, intbv

from rtl_gen.bus.i2c_master import I2cLink, i2c_master, i2c_pads
from rtl_gen.bus.spi_master import SpiLink, spi_master
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    constant,
    flag,
    instances,
    module,
    states,
    unread,
    unsigned,
    wire,
)

_I2C_ADDRESS_TOP = 0b111010  # the part is at 0x74 or 0x75
_LAST_CHANNEL, _HIGHEST_CODE = 15, 1023
_LAST_FETCH_CLOCK = 3  # a code takes two clocks in the table, and two here


class GammaJob(Bundle):
    """A request to store all sixteen channels, or to update the outputs.

    The inputs are stable from `start` until `done`, and `failed` is valid with `done`. `cancel` and
    the last three pulses are as in I2cLink. `reference` is sampled when the first code is fetched:
    if set, an SPI store first enables each DAC's internal reference.
    """

    def __init__(self) -> None:
        inputs = ("start", "update", "cancel", "spi", "address", "reference")
        outputs = ("done", "failed", "nack", "jammed", "fault")
        super().__init__(**{name: flag() for name in inputs + outputs})
        self.duty = unsigned(8)
        self.mirror = unsigned(11)


@module
def gamma_sender(
    clock: Clock,
    regs: Bundle,
    pins: Bundle,
    table_address: Signal,
    table_data: Signal,
    job: GammaJob,
) -> Instances:
    """Sends one duty's row of the `references` table as I2C or SPI words.

    Channel 15 - c is the mirror code minus channel c, clamped to ten bits. An update repeats
    channel 15's word with the update bit set; on SPI, channel 7's word goes to the first DAC before
    it. `table_data` follows `table_address` by 2 clocks. Latency: 6 clocks to the bus master.
    """
    has_i2c, has_spi = hasattr(pins, "gamma_scl_in"), hasattr(pins, "spi_sclk")
    state, State = states("IDLE", "FETCH", "ADDRESS", "POINTER", "HIGH_BYTE", "WORD_END", "FINISH")
    channel, fetch = unsigned(4), unsigned(2)
    mirrored, code = unsigned(12), unsigned(10)
    on_spi, sending, taken = flag(), flag(), flag()

    # The table holds channels 0 to 7. Channel 15 - c reads the entry of channel c.
    @always_comb
    def decode() -> None:
        sending.next = state != State.IDLE and state != State.FETCH and state != State.FINISH
        if channel[3]:
            table_address.next = concat(job.duty, not channel[2], not channel[1], not channel[0])
        else:
            table_address.next = concat(job.duty, channel[3:])

    @always(clock.edge)
    def look_up() -> None:
        mirrored.next = job.mirror - table_data
        if not channel[3]:
            code.next = table_data
        elif mirrored[11]:
            code.next = 0
        elif mirrored[10]:
            code.next = _HIGHEST_CODE
        else:
            code.next = mirrored[10:]

    # On I2C only the first word has an address and a pointer before it.
    @always_seq(clock.edge, clock.rst_n)
    def sequence_words() -> None:
        if job.done:
            state.next = State.IDLE
        elif job.start:
            state.next = State.FETCH
            if job.update:
                channel.next = concat(not on_spi, intbv(7)[3:])
            else:
                channel.next = 0
        elif state == State.FETCH:
            fetch.next = fetch + 1
            if fetch == _LAST_FETCH_CLOCK:
                state.next = State.WORD_END if on_spi else State.ADDRESS
        elif taken:
            if state != State.WORD_END:
                state.next = state + 1
            elif channel == _LAST_CHANNEL:
                state.next = State.FINISH
            else:
                channel.next = _LAST_CHANNEL if job.update else channel + 1
                if not on_spi:
                    state.next = State.HIGH_BYTE

    if has_i2c:
        i2c = I2cLink(read=constant(0), restart=constant(0), cancel=job.cancel)
        vars(i2c).update(nack=job.nack, jammed=job.jammed, fault=job.fault)
        i2c_master(clock, regs, i2c_pads(pins, "gamma"), i2c)
        unread(i2c.received, i2c.rdata)  # it only writes

        @always_comb
        def offer_byte() -> None:
            i2c.valid.next = sending and not on_spi
            if state == State.ADDRESS:
                i2c.data.next = concat(intbv(_I2C_ADDRESS_TOP)[6:], job.address, False)
            elif state == State.POINTER:
                i2c.data.next = channel
            elif state == State.HIGH_BYTE:
                # Bit 14 would select the part's non-volatile memory.
                i2c.data.next = concat(job.update, intbv(0)[5:], code[10:8])
            else:
                i2c.data.next = code[8:]

    if has_spi:
        spi, spi_code_taken = SpiLink(update=job.update, code=code), flag()
        preamble = unsigned(2)  # 2, then 1, while each part's reference command is offered
        spi_master(clock, regs, pins, spi)

        @always_comb
        def offer_word() -> None:
            spi.valid.next = sending and on_spi
            spi.reference.next = preamble != 0
            spi.channel.next = concat(channel[3] or preamble[0], channel[3:])
            spi_code_taken.next = spi.taken and preamble == 0

        @always_seq(clock.edge, clock.rst_n)
        def switch_on() -> None:
            if state == State.FETCH:
                preamble.next = concat(job.reference and not job.update, False)
            elif spi.taken:
                preamble.next = concat(False, preamble[1])

    if has_i2c and has_spi:

        @always_comb
        def choose_bus() -> None:
            on_spi.next = job.spi
            taken.next = i2c.taken or spi_code_taken
            job.done.next = i2c.done or spi.done
            job.failed.next = i2c.failed and i2c.done

    else:
        link = spi if has_spi else i2c
        wire(on_spi, constant(int(has_spi)))
        wire(taken, spi_code_taken if has_spi else i2c.taken)
        wire(job.done, link.done)
        wire(job.failed, constant(0) if has_spi else link.failed)
        if has_spi:
            wire(job.jammed, constant(0))
            wire(job.fault, constant(0))

    return instances()
