from myhdl import always, always_comb, always_seq, concat

from rtl_gen.crossing.cdc_fifo import FifoEnd, cdc_fifo
from rtl_gen.crossing.cdc_reset import cdc_reset
from rtl_gen.hdl import Clock, Instances, Signal, flag, instances, module, part, unsigned, wire

SLOTS = 7
LAST_SLOT = SLOTS - 1
_FIFO_WORDS = 8


@module
def deserialiser(
    clock: Clock, bit_clk: Signal, lanes: Signal, words: Signal, valid: Signal
) -> Instances:
    """A 1:7 deserialiser for each lane. A vendor's deserialiser may replace it.

    Lane n's bits are `words[7n+6:7n]`, the earliest highest. All lanes have the same, arbitrary
    word boundary. `bit_clk` is seven times `clk`, at any phase; `valid` stays high while that
    holds.

    Latency: 4 to 5 clocks from a word's last bit.
    """
    count = len(lanes)
    kept = count * (SLOTS - 1)
    bit_clock = Clock(clock.rst_n.isasync, bit_clk)
    write = FifoEnd(count * SLOTS, full=flag())
    read = FifoEnd(count * SLOTS, empty=flag())
    slot, primed = unsigned(3), flag()

    cdc_reset(bit_clock, clock.rst_n, scan=clock)
    cdc_fifo(bit_clock, clock, write, read, _FIFO_WORDS)

    @always(bit_clock.edge)
    def shift() -> None:
        write.data.next = concat(write.data[kept:], lanes)

    @always_seq(bit_clock.edge, bit_clock.rst_n)
    def cut() -> None:
        if slot == LAST_SLOT:
            slot.next = 0
            write.enable.next = not write.full
        else:
            slot.next = slot + 1
            write.enable.next = 0

    @always_comb
    def take() -> None:
        read.enable.next = primed and not read.empty

    @always_seq(clock.edge, clock.rst_n)
    def pace() -> None:
        # Reading starts one word late, so that jitter at the synchroniser cannot empty the FIFO.
        primed.next = not read.empty
        valid.next = read.enable

    by_lane = [count * age + lane for lane in range(count) for age in range(SLOTS)]
    wire(words, *(part(read.data, index) for index in reversed(by_lane)))
    return instances()
