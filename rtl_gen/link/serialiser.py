from myhdl import always_comb, always_seq

from rtl_gen.crossing.cdc_fifo import FifoEnd, cdc_fifo
from rtl_gen.crossing.cdc_reset import cdc_reset
from rtl_gen.hdl import Clock, Instances, Signal, flag, instances, module, part, unsigned, wire
from rtl_gen.link.deserialiser import SLOTS

_FIFO_WORDS = 8


@module
def serialiser(clock: Clock, bit_clk: Signal, words: Signal, lanes: Signal) -> Instances:
    """Sends seven bits on each lane for every `clk`. A vendor's serialiser may replace it.

    Lane n's bits are `words[7n+6:7n]`, the earliest highest. `bit_clk` is seven times `clk`, at any
    phase. The lanes are low in reset. Latency: 3 to 5 clocks to a word's first bit.
    """
    count = len(lanes)
    bit_clock = Clock(clock.rst_n.isasync, bit_clk)
    write = FifoEnd(count * SLOTS, full=flag())
    read = FifoEnd(count * SLOTS, empty=flag())
    slot, primed, fetched = unsigned(3), flag(), flag()
    waiting = unsigned(count * SLOTS)  # a slot of every lane, then the next
    kept = count * (SLOTS - 1)

    cdc_reset(bit_clock, clock.rst_n)
    cdc_fifo(clock, bit_clock, write, read, _FIFO_WORDS)
    by_slot = [SLOTS * lane + age for age in range(SLOTS) for lane in range(count)]
    wire(write.data, *(part(words, index) for index in reversed(by_slot)))
    wire(lanes, part(waiting, kept, count))

    @always_comb
    def give() -> None:
        write.enable.next = not write.full

    @always_seq(bit_clock.edge, bit_clock.rst_n)
    def shift() -> None:
        read.enable.next = 0
        if slot == SLOTS - 1:
            slot.next = 0
            # Reading starts one word late, so that jitter at the synchroniser cannot empty the
            # FIFO.
            primed.next = not read.empty
            read.enable.next = primed and not read.empty
        else:
            slot.next = slot + 1
        fetched.next = read.enable
        if fetched:
            waiting.next = read.data
        else:
            waiting.next = waiting << count

    return instances()
