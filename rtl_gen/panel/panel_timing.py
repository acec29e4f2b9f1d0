from myhdl import always_comb, always_seq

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
from rtl_gen.streams import Video, follow
from tcon_spec.drive import LEAD_CLOCKS

PANEL_PINS = {
    "hs": "out_hs",
    "vs": "out_vs",
    **{name: name for name in ("ssp", "soe", "gsp", "gsc", "goe", "pol")},
}
_COUNT_LATENCY = 4  # from a line's first DE to the pin of a pulse that starts at 0


@module
def line_pulse(
    clock: Clock,
    x: Signal,
    restart: Signal,
    start: Signal,
    stop: Signal,
    allowed: Signal,
    level: Signal,
) -> Instances:
    """High from position `start` of an allowed line to the next `stop`.

    A pulse within one line also ends at `restart`, when `x` jumps to 0, so that the new line has
    its own leading edge. Latency: 1 clock.
    """
    in_order, within_line, is_cut, starts, stops = (flag() for _ in range(5))

    @always_comb
    def compare() -> None:
        in_order.next = start < stop
        is_cut.next = restart and within_line
        starts.next = allowed and x == start
        stops.next = x == stop

    @always_seq(clock.edge, clock.rst_n)
    def switch() -> None:
        within_line.next = in_order
        if is_cut:
            level.next = 0
        elif starts:
            level.next = 1
        elif stops:
            level.next = 0

    return instances()


@module
def clock_out(clock: Clock, invert: Signal, forwarded: Signal) -> Instances:
    """The source driver's clock, rising in the middle of its data unless inverted.

    Replace it with the process's clock cell, or an FPGA's DDR output. Latency: none.
    """

    @always_comb
    def forward() -> None:
        forwarded.next = clock.clk == invert

    return instances()


@module
def panel_timing(
    clock: Clock, regs: Bundle, source: Video, pins: Bundle, inverted_at_reset: int
) -> Instances:
    """The pixels, zero in blanking, with the syncs and the controls of the panel's drivers.

    Its counters follow DE, and run on by themselves where there is none. Latency: 6 clocks.
    """
    was_de, line_starts, frame_starts = flag(), flag(), flag()
    x, y = unsigned(len(regs.size_active)), unsigned(len(regs.size_lines))
    is_active, is_top, odd_frame, odd_line = flag(), flag(), flag(1), flag()
    level = Bundle(**{name: flag() for name in PANEL_PINS})
    allowed = {"ssp": is_active, "soe": is_active, "gsp": is_top}
    for name in ("hs", "ssp", "soe", "gsp", "gsc", "goe"):
        ends = getattr(regs, f"{name}_start"), getattr(regs, f"{name}_stop")
        when = allowed.get(name, constant(1))
        line_pulse(clock, x, line_starts, *ends, when, getattr(level, name), name=name)

    @always_seq(clock.edge, clock.rst_n)
    def count() -> None:
        was_de.next = source.de
        line_starts.next = source.de and not was_de
        frame_starts.next = source.first
        x.next = x + 1
        # A commit may move either end below its counter.
        if line_starts or x >= regs.total_last_clock:
            x.next = 0
            is_active.next = line_starts
            is_top.next = frame_starts
        if x == regs.hs_start:
            y.next = 0 if y >= regs.total_last_line else y + 1
            if y == regs.vs_start:
                level.vs.next = 1
            elif y == regs.vs_stop or is_top:
                level.vs.next = 0
        if x == regs.pol_start:
            level.pol.next = odd_frame != (odd_line and regs.pol_lines)
            odd_line.next = not odd_line
        if frame_starts:
            y.next = 0
            odd_line.next = 0
            odd_frame.next = not odd_frame

    levels, inverts = unsigned(len(PANEL_PINS)), unsigned(len(PANEL_PINS))
    driven = unsigned(len(PANEL_PINS), inverted_at_reset)
    wire(levels, *(getattr(level, name) for name in reversed(PANEL_PINS)))
    wire(inverts, *(getattr(regs, f"invert_{name}") for name in reversed(PANEL_PINS)))
    for bit, pin in enumerate(PANEL_PINS.values()):
        wire(getattr(pins, pin), part(driven, bit))
    late, clocks = Video(source.lanes), _COUNT_LATENCY + LEAD_CLOCKS - 1
    follow(clock, source, late, clocks)
    delay(clock, source.pixels, late.pixels, clocks, name="pixel_delay")

    @always_seq(clock.edge, clock.rst_n)
    def drive() -> None:
        driven.next = levels ^ inverts
        pins.out_de.next = late.de
        pins.out_first.next = late.first
        pins.out_pixels.next = late.pixels if late.de else 0

    wire(pins.pol_columns, regs.pol_columns)
    clock_out(clock, regs.invert_ssc, pins.ssc)
    return instances()
