from myhdl import always, always_comb, always_seq, concat

from rtl_gen.crossing.cdc_fifo import FifoEnd, cdc_fifo
from rtl_gen.crossing.cdc_reset import cdc_reset
from rtl_gen.hdl import Clock, Instances, Signal, flag, instances, module, part, unsigned, wire
from rtl_gen.link.deserialiser import SLOTS

SAMPLES = 4  # of each lane, on every `rx_clk`
_FIFO_WORDS = 8


@module
def gearbox(
    clock: Clock, rx_clk: Signal, samples: Signal, words: Signal, valid: Signal
) -> Instances:
    """Makes four words of seven bits from every seven groups of four, in place of a deserialiser.

    `samples` has the earliest bit of every lane at the top, then the next of every lane. `rx_clk`
    is 7/4 of `clk`, at any phase. `words` and `valid` are those of `tcon_deserialiser`.

    Latency: 5 to 7 clocks from a word's last bit.
    """
    count = len(samples) // SAMPLES
    rx_clock = Clock(clock.rst_n.isasync, rx_clk)
    write = FifoEnd(count * SLOTS, full=flag())
    read = FifoEnd(count * SLOTS, empty=flag())
    recent, kept = unsigned(count * (SLOTS + SAMPLES - 1)), count * (SLOTS - 1)
    turn, left_over, primed = unsigned(SLOTS, 1), unsigned(2), flag()
    low1, low2, low3 = (count * bits for bits in (1, 2, 3))
    top0, top1, top2, top3 = (count * (SLOTS + bits) for bits in range(SAMPLES))

    cdc_reset(rx_clock, clock.rst_n)
    cdc_fifo(rx_clock, clock, write, read, _FIFO_WORDS)

    @always(rx_clock.edge)
    def cut() -> None:
        recent.next = concat(recent[kept:], samples)
        if left_over == 0:
            write.data.next = recent[top0:]
        elif left_over == 1:
            write.data.next = recent[top1:low1]
        elif left_over == 2:
            write.data.next = recent[top2:low2]
        else:
            write.data.next = recent[top3:low3]

    @always_seq(rx_clock.edge, rx_clock.rst_n)
    def take_turns() -> None:
        # Turns 1, 3, 5 and 6 each complete a word, with 1, 2, 3 and 0 bits left over.
        turn.next = concat(turn[6:], turn[6])
        left_over.next = concat(turn[2] or turn[4], turn[0] or turn[4])
        write.enable.next = (turn[1] or turn[3] or turn[5] or turn[6]) and not write.full

    @always_comb
    def take() -> None:
        read.enable.next = primed and not read.empty

    @always_seq(clock.edge, clock.rst_n)
    def pace() -> None:
        # Words arrive with less than a clock of jitter. Starting one word late absorbs it.
        primed.next = not read.empty
        valid.next = read.enable

    by_lane = [count * age + lane for lane in range(count) for age in range(SLOTS)]
    wire(words, *(part(read.data, index) for index in reversed(by_lane)))
    return instances()
