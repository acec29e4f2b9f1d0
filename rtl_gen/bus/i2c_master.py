from myhdl import always, always_comb, always_seq, concat

from rtl_gen.bus.i2c_filter import i2c_filter
from rtl_gen.hdl import Bundle, Clock, Instances, flag, instances, module, states, unsigned

_LAST_DATA_BIT = 7
_MOST_CLEARING_CLOCKS = 9  # a byte and its acknowledge


class I2cLink(Bundle):
    """An I2C transfer, as a stream of bytes.

    Raising `valid` starts a transfer. `data`, `read` and `restart` (send a repeated START first)
    describe the next byte until `taken`. The transfer ends with the byte during which `valid`
    falls. After `received`, `rdata` is stable for a bit time. Every transfer gets one `done`, with
    `failed`, and `valid` must be low by the next clock. `cancel` causes `done` within a bit time.

    The other pulses give the cause of a failure: `nack`; `jammed`, SDA stuck low; and `fault`, a
    stuck SDA, time-out or cancel that aborted the transfer.
    """

    def __init__(self, **ties: object) -> None:
        inputs = ("valid", "read", "restart", "cancel")
        outputs = ("taken", "received", "done", "failed", "nack", "jammed", "fault")
        super().__init__(**{name: flag() for name in inputs + outputs})
        self.data = unsigned(8)
        self.rdata = unsigned(8)
        vars(self).update(ties)


def i2c_pads(pins: Bundle, bus: str) -> Bundle:
    names = ("scl_in", "sda_in", "scl_low", "sda_low")
    return Bundle(**{name: getattr(pins, f"{bus}_{name}") for name in names})


@module
def i2c_master(clock: Clock, regs: Bundle, pins: Bundle, link: I2cLink) -> Instances:
    """An I2C master for an open-drain bus with no other master.

    `i2c_low` and `i2c_high` are SCL's low and high times at the pins. SDA changes in the middle of
    the low time, and START and STOP have at least one low time on each side. If SDA is stuck, bus
    recovery sends up to nine clocks and a STOP.

    A slave acts on a byte when SCL falls after its eighth bit. A transfer that was reported as
    failed never produces that edge; after the edge, SDA determines the result. Latency: `done`
    comes at the end of the last acknowledge bit, before the STOP.
    """
    bits, wait_bits = len(regs.i2c_low), len(regs.i2c_stretch_clocks)
    phase, Phase = states("IDLE", "HOLD", "SETUP", "RISE", "HIGH", "STARTED")
    symbol, Symbol = states("START", "DATA", "ACK", "STOP", "CLEAR")
    scl, sda, rising, risen, scl_was_up = flag(), flag(), flag(), flag(), flag()
    timer, phase_ends = unsigned(bits), flag()
    patience, waiting, timed_out, give_up = unsigned(wait_bits + 1), flag(), flag(), flag()
    owed = flag()  # a transfer awaits its `done`
    active = flag()  # the bus activity belongs to that transfer
    count, reading, cleared = unsigned(4), flag(), flag()
    is_pulse, going, high_ends, bit_lost = flag(), flag(), flag(), flag()
    in_ack, goes_on, load = flag(), flag(), flag()

    i2c_filter(clock, regs, pins, rising, Bundle(scl=scl, sda=sda, risen=risen))

    @always_comb
    def decode() -> None:
        is_pulse.next = symbol != Symbol.START and symbol != Symbol.STOP
        rising.next = phase == Phase.RISE
        going.next = active and not give_up
        high_ends.next = phase == Phase.HIGH and phase_ends
        bit_lost.next = not (sda or pins.sda_low or reading)
        in_ack.next = active and symbol == Symbol.ACK
        goes_on.next = active and not give_up and link.valid and not sda

    @always_comb
    def next_byte() -> None:
        load.next = (phase == Phase.STARTED and phase_ends and going) or (
            high_ends and symbol == Symbol.ACK and goes_on and not link.restart
        )

    @always(clock.edge)
    def time_phases() -> None:
        # SCL has been high for three clocks when the synchroniser shows it. The high time counts
        # from then, and restarts if that was a spike.
        scl_was_up.next = rising and scl
        if phase == Phase.RISE:
            phase_ends.next = is_pulse and scl_was_up and timer == 5
        elif phase == Phase.HIGH and is_pulse:
            phase_ends.next = timer == 5
        else:
            phase_ends.next = timer == 2
        if phase == Phase.RISE and is_pulse:
            if scl_was_up:
                timer.next = timer - 1
            else:
                timer.next = regs.i2c_high
        elif phase == Phase.RISE or phase == Phase.IDLE or (high_ends and not is_pulse and sda):
            timer.next = regs.i2c_low
        elif not phase_ends:
            timer.next = timer - 1
        elif phase == Phase.HOLD:
            timer.next = regs.i2c_low[bits:1] + regs.i2c_low[0]
        else:
            timer.next = regs.i2c_low[bits:1]
        waiting.next = phase == Phase.RISE and owed
        if waiting:
            patience.next = patience - 1
        else:
            patience.next = regs.i2c_stretch_clocks

    @always(clock.edge)
    def shift() -> None:
        if load and not link.read:
            link.rdata.next = link.data
        elif high_ends and symbol == Symbol.DATA:
            link.rdata.next = concat(link.rdata[7:], sda)

    # Each symbol is one SCL pulse: low for HOLD and SETUP, then released for RISE and HIGH.
    @always_seq(clock.edge, clock.rst_n)
    def drive() -> None:
        if phase == Phase.IDLE:
            symbol.next = Symbol.START
            if owed:
                phase.next = Phase.RISE
        elif phase == Phase.RISE:
            if risen:
                phase.next = Phase.HIGH
        elif phase_ends:
            phase.next = Phase.HOLD
            if phase == Phase.HOLD:
                phase.next = Phase.SETUP
                pins.sda_low.next = (
                    symbol == Symbol.STOP
                    or (symbol == Symbol.DATA and not reading and not link.rdata[7])
                    or (symbol == Symbol.ACK and reading and link.valid)
                )
            elif phase == Phase.SETUP:
                # Once SDA is released, more clocks would shift ones into the slave.
                if symbol == Symbol.CLEAR and (sda or count == _MOST_CLEARING_CLOCKS):
                    symbol.next = Symbol.STOP
                else:
                    phase.next = Phase.RISE
                    pins.scl_low.next = 0
            elif phase == Phase.STARTED or symbol == Symbol.ACK:
                pins.scl_low.next = 1
                count.next = 0
                if load:
                    symbol.next = Symbol.DATA
                    reading.next = link.read
                elif goes_on:
                    symbol.next = Symbol.START
                else:
                    symbol.next = Symbol.STOP
            elif symbol == Symbol.START:
                count.next = 0
                if not going or (cleared and not sda):
                    phase.next = Phase.IDLE
                elif sda:
                    phase.next = Phase.STARTED
                    pins.sda_low.next = 1
                else:
                    symbol.next = Symbol.CLEAR
                    pins.scl_low.next = 1
            elif symbol == Symbol.STOP or (
                symbol == Symbol.DATA and count == _LAST_DATA_BIT and (bit_lost or not going)
            ):
                phase.next = Phase.IDLE
                pins.sda_low.next = 0
            else:
                pins.scl_low.next = 1
                count.next = count + 1
                if symbol == Symbol.DATA:
                    if bit_lost or not going:
                        symbol.next = Symbol.STOP
                    elif count == _LAST_DATA_BIT:
                        symbol.next = Symbol.ACK

    # A transfer ends at an acknowledge, on a stuck SDA, or when it is cancelled.
    @always_seq(clock.edge, clock.rst_n)
    def report() -> None:
        ends = False
        failed = True
        nack = False
        jammed = False
        if in_ack:
            if give_up:
                ends = phase == Phase.RISE or phase == Phase.HIGH
            else:
                ends = bool(high_ends and not goes_on)
            nack = bool(sda and not reading)
            failed = bool(nack or link.valid)
        elif give_up:
            ends = bool(owed)
        elif high_ends and active:
            if symbol == Symbol.START:
                jammed = not sda
                ends = bool(jammed and cleared)
            else:
                jammed = bool(symbol == Symbol.DATA and bit_lost)
                ends = jammed
        link.done.next = ends
        link.failed.next = failed
        link.nack.next = ends and nack
        link.jammed.next = jammed
        link.fault.next = jammed or (ends and (timed_out or (failed and not nack)))
        link.taken.next = load
        link.received.next = in_ack and high_ends and reading
        owed.next = not ends and (owed or (link.valid and not link.done))
        active.next = not ends and (active or (owed and phase == Phase.IDLE))
        cleared.next = owed and (cleared or jammed)
        timed_out.next = patience[wait_bits] and not scl
        give_up.next = (patience[wait_bits] and not scl) or link.cancel

    return instances()
