from myhdl import always, concat

from rtl_gen.common.delay import copies, delay
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    ignore_bits,
    instances,
    module,
    part,
    signed,
    unsigned,
)
from rtl_gen.pixel.line_window import line_window
from rtl_gen.streams import COLORS, Video, follow

_NINTH = 7282  # 2^20 / (9 * 16)
_COLUMN = 10  # bits in the sum of three rows


@module
def column_sum(
    clock: Clock, above: Signal, middle: Signal, below: Signal, total: Signal
) -> Instances:
    """One channel summed down three rows. Latency: 1 clock."""

    @always(clock.edge)
    def add() -> None:
        total.next = above + middle + below

    return instances()


@module
def row_neighbours(clock: Clock, de: Signal, columns: Signal, widened: Signal) -> Instances:
    """A clock's columns with one more on each side, the line's ends repeated. Latency: 2 clocks."""
    size, width = 3 * _COLUMN, len(columns)
    last = width - size
    held, has_held, has_left = unsigned(width), flag(), flag()

    # The first and last columns are replicated as their own missing neighbours.
    @always(clock.edge)
    def widen() -> None:
        held.next = columns
        has_held.next = de
        has_left.next = has_held
        widened.next[size:] = widened[width + size : width] if has_left else held[size:]
        widened.next[width + size : size] = held
        widened.next[width + 2 * size : width + size] = columns[size:] if de else held[width:last]

    return instances()


@module
def sharpen_channel(
    clock: Clock,
    limits: Bundle,
    gain: Signal,
    left: Signal,
    centre: Signal,
    right: Signal,
    value: Signal,
    result: Signal,
) -> Instances:
    """An unsharp mask: adds the difference from the 3x3 mean, at the highest strength in range.

    Four strengths, each half the previous one, are computed in parallel. Latency: 7 clocks.
    """
    around, ninefold, detail, held = unsigned(12), unsigned(12), signed(12), signed(12)
    product, late, base = signed(29), unsigned(8), signed(11)
    delay(clock, value, late, 3, name="value_delay")
    # Each candidate is held doubled and plus one, so that dropping its low bit rounds it.
    try0, try1, try2, try3 = (signed(11) for _ in range(4))
    kept0, kept1, kept2, kept3, plain, fallback = (unsigned(8) for _ in range(6))
    fits = unsigned(4)
    ignore_bits(product, 19)
    ignore_bits(try0, 1)
    ignore_bits(try1, 1)
    ignore_bits(try2, 1)
    ignore_bits(try3, 1)

    @always(clock.edge)
    def boost() -> None:
        around.next = left + centre + right
        ninefold.next = (value << 3) + value
        detail.next = ninefold - around
        held.next = detail
        product.next = held * gain
        base.next = concat(late, True)
        try0.next = base + product[29:19].signed()
        try1.next = base + product[29:20].signed()
        try2.next = base + product[29:21].signed()
        try3.next = base + product[29:22].signed()
        plain.next = base[9:1]

    # The strongest candidate within the limits is selected, or else the unchanged pixel.
    @always(clock.edge)
    def choose() -> None:
        fits.next[0] = try0[11:9] == 0 and try0[9:1] >= limits.low and try0[9:1] <= limits.high
        fits.next[1] = try1[11:9] == 0 and try1[9:1] >= limits.low and try1[9:1] <= limits.high
        fits.next[2] = try2[11:9] == 0 and try2[9:1] >= limits.low and try2[9:1] <= limits.high
        fits.next[3] = try3[11:9] == 0 and try3[9:1] >= limits.low and try3[9:1] <= limits.high
        kept0.next = try0[9:1]
        kept1.next = try1[9:1]
        kept2.next = try2[9:1]
        kept3.next = try3[9:1]
        fallback.next = plain
        if fits[0]:
            result.next = kept0
        elif fits[1] and limits.allowed[0]:
            result.next = kept1
        elif fits[2] and limits.allowed[1]:
            result.next = kept2
        elif fits[3] and limits.allowed[2]:
            result.next = kept3
        else:
            result.next = fallback

    return instances()


@module
def sharpen(
    clock: Clock, regs: Bundle, low: Signal, high: Signal, source: Video, sink: Video, depth: int
) -> Instances:
    """3x3 sharpening that never leaves low..high (KR101936679B1).

    Latency: one line and 14 clocks.
    """
    lanes = source.lanes
    above, middle, below, late = (Video(lanes) for _ in range(4))
    line_window(clock, regs, source, above.pixels, middle, below.pixels, depth)
    columns, widened = unsigned(3 * _COLUMN * lanes), unsigned(3 * _COLUMN * (lanes + 2))
    summed_de = flag()
    delay(clock, middle.de, summed_de, 1, reset=True, name="sum_delay")
    row_neighbours(clock, summed_de, columns, widened)
    delay(clock, middle.pixels, late.pixels, 3, name="pixel_delay")
    limits = Bundle(allowed=unsigned(3), low=unsigned(8), high=unsigned(8))
    strength, gain = unsigned(5), unsigned(17)
    gains = copies(clock, gain, lanes, "gain")

    @always(clock.edge)
    def prepare() -> None:
        strength.next = regs.oled_sharpen
        gain.next = strength * _NINTH
        limits.allowed.next = concat(
            regs.oled_retries == 3, regs.oled_retries >= 2, regs.oled_retries >= 1
        )
        limits.low.next = low
        limits.high.next = high

    def column(vector: Signal, index: int, color: int) -> Signal:
        return part(vector, _COLUMN * (3 * index + color), _COLUMN)

    for lane in range(lanes):
        for color, name in enumerate(COLORS):
            rows = (row.channel(lane, color) for row in (above, middle, below))
            column_sum(clock, *rows, column(columns, lane, color), name=f"{name}{lane}_column")
            sides = (column(widened, lane + side, color) for side in range(3))
            sharpen_channel(
                clock,
                limits,
                gains[lane],
                *sides,
                late.channel(lane, color),
                sink.channel(lane, color),
                name=f"{name}{lane}",
            )
    follow(clock, middle, sink, 10)
    return instances()
