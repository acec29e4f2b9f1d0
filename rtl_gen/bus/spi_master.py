from myhdl import always, always_seq, concat, intbv

from rtl_gen.hdl import Bundle, Clock, Instances, flag, instances, module, reset_to, unsigned

_INTERNAL_REFERENCE = 0x020000  # the command, aligned to the word's top 22 bits
_LAST_BIT_STEP = 19  # a bit that is shifted in now goes out last
_NEITHER_PART = 0b11


class SpiLink(Bundle):
    """Words for two AD5628s. The next word is held until `taken`; `done` follows the last."""

    def __init__(self, **ties: object) -> None:
        self.valid = flag()
        self.update = flag()
        self.reference = flag()
        self.channel = unsigned(4)
        self.code = unsigned(10)
        self.taken = flag()
        self.done = flag()
        vars(self).update(ties)


@module
def spi_master(clock: Clock, regs: Bundle, pins: Bundle, link: SpiLink) -> Instances:
    """Sends 32-bit AD5628 command words to the DAC selected by the channel's top bit.

    SCLK idles low, and MOSI changes on its rising edge. The command is 2 for an update and
    otherwise 0, and the code is left-aligned in the DAC's twelve bits. With `reference` the word is
    0x08000001, which enables the internal reference. Latency: 67 half periods and a clock per word.
    """
    timer, step, running = unsigned(len(regs.spi_half_period)), unsigned(7), flag()
    shifter = unsigned(22)  # the word's last ten bits are shifted in
    ends_in_one = flag()
    reset_to(pins.spi_cs_n, 3)

    @always(clock.edge)
    def advance() -> None:
        if not running:
            timer.next = regs.spi_half_period
            step.next = 0
            ends_in_one.next = link.reference
            if link.reference:
                shifter.next = _INTERNAL_REFERENCE
            else:
                shifter.next = concat(link.update, intbv(0)[2:], link.channel[3:], link.code)
        elif timer == 1:
            timer.next = regs.spi_half_period
            step.next = step + 1
            if step[0]:
                shifter.next = concat(shifter[21:], ends_in_one and step == _LAST_BIT_STEP)
        else:
            timer.next = timer - 1

    # A step is half an SCLK period. Chip select is released after the 64 steps of a word.
    @always_seq(clock.edge, clock.rst_n)
    def drive() -> None:
        link.taken.next = 0
        link.done.next = 0
        if not running:
            if link.valid:
                running.next = 1
                link.taken.next = 1
                pins.spi_cs_n.next = concat(not link.channel[3], link.channel[3])
        elif timer == 1:
            if not step[6]:
                pins.spi_sclk.next = not step[0]
                if not step[0]:
                    pins.spi_mosi.next = shifter[21]
            elif not step[1]:
                pins.spi_cs_n.next = _NEITHER_PART
            else:
                running.next = 0
                link.done.next = not link.valid

    return instances()
