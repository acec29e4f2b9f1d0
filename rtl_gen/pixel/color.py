from myhdl import always, always_comb, concat

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import RamPort, look_up, narrowed
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    constant,
    instances,
    module,
    part,
    unread,
    unsigned,
    wire,
)
from rtl_gen.pixel.color_formula import FORMULA_LATENCY, color_formula
from rtl_gen.pixel.color_interpolate import INTERPOLATE_LATENCY, color_interpolate
from rtl_gen.pixel.frc import FRC_LATENCY, PHASE_LATENCY, frc, frc_phase
from rtl_gen.streams import COLORS, Video, follow

_TABLE, _FORMULA, _INTERPOLATE = 1, 2, 3
_LATENCIES = {
    "color_table": 2,
    "color_formula": FORMULA_LATENCY,
    "color_interpolate": INTERPOLATE_LATENCY,
}
_FORMULA_FIELDS = (
    "boundary",
    "offset",
    "offset_above",
    "two_offsets",
    "order_below",
    "order_above",
    "below_reciprocal",
    "above_reciprocal",
)


def _method_latency(blocks: frozenset[str]) -> int:
    """The slowest method's latency, and at least that of FRC's phase."""
    return max([PHASE_LATENCY, *(clocks for name, clocks in _LATENCIES.items() if name in blocks)])


@module
def color_channel(
    clock: Clock, method: Signal, curve: Bundle, value: Signal, code: Signal, blocks: frozenset[str]
) -> Instances:
    """One channel from 8 bits to 10, by the chosen method. Latency: the slowest built, plus 1."""
    latency = _method_latency(blocks)
    late, plain = Bundle(), unsigned(10)

    def ahead_by(clocks: int, name: str) -> Signal:
        """The value, delayed to suit a method that takes `clocks`."""
        if clocks == latency:
            return value
        setattr(late, name, unsigned(8))
        delay(clock, value, getattr(late, name), latency - clocks, name=f"{name}_delay")
        return getattr(late, name)

    wire(plain, ahead_by(0, "plain"), constant(0, 2))
    from_table = from_formula = from_knots = plain
    if "color_table" in blocks:
        address, from_table = unsigned(9), unsigned(10)
        wire(address, ahead_by(_LATENCIES["color_table"], "for_table"), curve.table_bank)
        look_up(clock, curve.table_write, address, from_table, "curve")
    if "color_formula" in blocks:
        from_formula = unsigned(10)
        color_formula(clock, curve, ahead_by(FORMULA_LATENCY, "for_formula"), from_formula)
    if "color_interpolate" in blocks:
        from_knots = unsigned(10)
        color_interpolate(
            clock,
            curve.intervals,
            curve.knot_bank,
            curve.even_write,
            curve.odd_write,
            ahead_by(INTERPOLATE_LATENCY, "for_knots"),
            from_knots,
        )

    @always(clock.edge)
    def choose() -> None:
        if method == _TABLE:
            code.next = from_table
        elif method == _FORMULA:
            code.next = from_formula
        elif method == _INTERPOLATE:
            code.next = from_knots
        else:
            code.next = plain

    return instances()


@module
def color(
    clock: Clock, regs: Bundle, tables: Bundle, source: Video, sink: Video, blocks: frozenset[str]
) -> Instances:
    """Colour correction to 10 bits, and FRC back to the panel's (KR20030092562A).

    Latency: 14 clocks with the formula, else 11 with interpolation, else 6.
    """
    lanes, latency = source.lanes, _method_latency(blocks) + 1
    if "color_interpolate" in blocks:
        knots = tables.knots.write  # its address is the knot's number, then the bank
        even, odd = RamPort(6, 30), RamPort(5, 30)

        @always_comb
        def sort_knots() -> None:
            even.enable.next = knots.enable and not knots.address[1]
            odd.enable.next = knots.enable and knots.address[1]
            even.address.next = concat(knots.address[7:2], knots.address[0])
            odd.address.next = concat(knots.address[6:2], knots.address[0])

    def curve_of(color: int) -> Bundle:
        curve, low = Bundle(), 20 - 10 * color
        if "color_table" in blocks:
            write = tables.color_curve.write
            curve.table_write = narrowed(write, part(write.data, low, 10))
            curve.table_bank = tables.color_curve.bank
        if "color_formula" in blocks:
            for field in _FORMULA_FIELDS:
                setattr(curve, field, getattr(regs, f"{COLORS[color]}_{field}"))
        if "color_interpolate" in blocks:
            curve.even_write = narrowed(even, part(knots.data, low, 10))
            curve.odd_write = narrowed(odd, part(knots.data, low, 10))
            curve.knot_bank, curve.intervals = tables.knots.bank, regs.color_intervals
        return curve

    early, biases = Video(lanes), [unsigned(4), unsigned(4)]
    follow(clock, source, early, latency - PHASE_LATENCY)
    frc_phase(clock, regs, early.de, early.first, *biases, lanes)
    unread(*biases[lanes:])
    method = getattr(regs, "color_method", constant(0, 2))
    for lane in range(lanes):
        for index, name in enumerate(COLORS):
            code = unsigned(10)
            color_channel(
                clock,
                method,
                curve_of(index),
                source.channel(lane, index),
                code,
                blocks,
                name=f"{name}{lane}",
            )
            frc(
                clock,
                regs.color_six_bit,
                biases[lane % 2],
                code,
                sink.channel(lane, index),
                name=f"{name}{lane}_frc",
            )
    del code  # so that the last is named after its instance, like the others
    follow(clock, early, sink, PHASE_LATENCY + FRC_LATENCY)
    return instances()
