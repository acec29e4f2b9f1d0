from myhdl import always, always_comb, always_seq, concat

from rtl_gen.common.delay import delay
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
    unsigned,
    wire,
)

_LIVE, _BARS, _RAMP, _CHECKER = range(4)
_WHITE = 0xFFFFFF


@module
def pattern_pixel(
    clock: Clock, kind: Signal, column: Signal, odd_band: Signal, live: Signal, pixel: Signal
) -> Instances:
    """One lane of the test pattern, or of the input. Latency: 1 clock."""

    @always(clock.edge)
    def paint() -> None:
        if kind == _LIVE:
            pixel.next = live
        elif kind == _RAMP:
            pixel.next = concat(column, column, column)
        else:
            pixel.next = _WHITE
            if kind == _CHECKER and column[3] == odd_band:
                pixel.next = 0
            if kind == _BARS:
                if column[6]:
                    pixel.next[24:16] = 0
                if column[7]:
                    pixel.next[16:8] = 0
                if column[5]:
                    pixel.next[8:0] = 0

    return instances()


@module
def pattern(clock: Clock, regs: Bundle, live: Bundle, chosen: Bundle) -> Instances:
    """Passes the input through, or replaces it with a test pattern at the configured timing.

    A pattern starts with vertical blanking. Latency: 1 clock.
    """
    lanes = len(live.pixels) // 24
    lane_bits = lanes.bit_length() - 1
    count_bits = 8 - lane_bits
    # Both count from one, so that they compare directly with the size registers.
    x, y = unsigned(len(regs.size_active)), unsigned(len(regs.size_lines))
    line_over, frame_over, visible, de = flag(), flag(), flag(), flag()
    count, row = unsigned(count_bits), unsigned(4)

    @always_seq(clock.edge, clock.rst_n)
    def scan() -> None:
        if regs.source_pattern == _LIVE:
            x.next = 1
            y.next = regs.size_lines
            line_over.next = 0
            frame_over.next = 0
            visible.next = 0
            chosen.de.next = live.de
            chosen.locked.next = live.locked
        else:
            chosen.de.next = de
            chosen.locked.next = 1
            x.next = x + 1
            count.next = count + 1
            line_over.next = x >= regs.total_last_clock and not line_over
            if x == regs.size_active:
                de.next = 0
                if y == regs.size_lines:
                    visible.next = 0
            if line_over:
                x.next = 1
                count.next = 0
                y.next = y + 1
                row.next = row + 1
                frame_over.next = y >= regs.total_last_line and not frame_over
                # DE must fall even if the width is never reached, or no commit could correct the
                # timing.
                de.next = (visible or frame_over) and not de
                if frame_over:
                    y.next = 1
                    row.next = 0
                    visible.next = 1

    @always_comb
    def pass_hold() -> None:
        chosen.hold.next = live.hold and regs.source_pattern == _LIVE

    delay(clock, live.hs, chosen.hs, 1, name="hs_delay")
    delay(clock, live.vs, chosen.vs, 1, name="vs_delay")
    columns = [unsigned(8) for _ in range(lanes)]
    for lane, column in enumerate(columns):
        wire(column, count, *([constant(lane, lane_bits)] if lane_bits else []))
        pattern_pixel(
            clock,
            regs.source_pattern,
            column,
            part(row, 3),
            part(live.pixels, 24 * lane, 24),
            part(chosen.pixels, 24 * lane, 24),
        )
    return instances()
