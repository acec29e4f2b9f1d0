from myhdl import always, always_comb, always_seq, concat

from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    ignore_bits,
    instances,
    module,
    unsigned,
)

PHASE_LATENCY = 3
FRC_LATENCY = 2
_TEMPORAL, _SPATIAL = 0, 1


@module
def frc_phase(
    clock: Clock,
    regs: Bundle,
    de: Signal,
    first: Signal,
    even_bias: Signal,
    odd_bias: Signal,
    lanes: int,
) -> Instances:
    """The dither bias that FRC adds to even and odd lanes before it drops their low bits.

    The four pixels of each 2x2 block get 0 to 3. The order rotates by f + (f >> 2) in frame f, so
    over eight frames each pixel is raised equally often on each drive polarity. Latency: 3 clocks.
    """
    alternates = lanes == 1  # with one lane, its pixels are even and odd in turn
    was_de, column, row = flag(), flag(), flag()
    frame, turn = unsigned(4, reset=15), unsigned(2)
    even_rank, odd_rank = unsigned(2), unsigned(2)

    @always_seq(clock.edge, clock.rst_n)
    def locate() -> None:
        was_de.next = de
        column.next = alternates and was_de and not column
        if first:
            row.next = 0
            frame.next = frame + 1
        elif de and not was_de:
            row.next = not row

    @always_comb
    def rotate() -> None:
        turn.next = frame[2:] + frame[4:2] if regs.color_frc == _TEMPORAL else 0

    # Each pixel of a 2x2 cell has a rank, which sets the bias that is added before bits are
    # dropped.
    @always(clock.edge)
    def rank() -> None:
        if regs.color_frc == _TEMPORAL or regs.color_frc == _SPATIAL:
            even_rank.next = concat(row != column, row) + turn
            odd_rank.next = concat(not row, row) + turn
        else:
            even_rank.next = 1
            odd_rank.next = 1
        if regs.color_six_bit:
            even_bias.next = concat(not even_rank[1], not even_rank[0], "10")
            odd_bias.next = concat(not odd_rank[1], not odd_rank[0], "10")
        else:
            even_bias.next = 3 - even_rank
            odd_bias.next = 3 - odd_rank

    return instances()


@module
def frc(clock: Clock, six_bit: Signal, bias: Signal, code: Signal, result: Signal) -> Instances:
    """One channel from 10 bits to 8, or to 6 in the top bits. It never wraps. Latency: 2 clocks."""
    total = unsigned(11)
    ignore_bits(total, 2)

    @always(clock.edge)
    def dither() -> None:
        total.next = code + bias
        result.next = 255 if total[10] else total[10:2]
        if six_bit:
            result.next[2:] = 0

    return instances()
