from myhdl import always, always_seq

from rtl_gen.common.delay import copies, delay
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    any_of,
    flag,
    ignore_bits,
    instances,
    module,
    reset_to,
    unread,
    unsigned,
)
from rtl_gen.pixel.oled_shift import oled_shift
from rtl_gen.statistics.histogram import Bins, histogram
from rtl_gen.statistics.moments import Moments, moments
from rtl_gen.streams import COLORS, Video, follow


@module
def oled_apl(
    clock: Clock,
    regs: Bundle,
    source: Video,
    steps: Bundle,
    low: Signal,
    high: Signal,
    busy: Signal,
    count_bits: int,
) -> Instances:
    """The output range for each frame, from its two weighted APLs (KR101936679B1).

    Latency: under 410 clocks from the scan; the range changes at `steps_adopt`.
    """
    bins, sums = Bins(count_bits), Moments(count_bits)
    working = Bundle(histogram=flag(), sums=flag(), dark=flag(), bright=flag())
    histogram(clock, source, steps, bins, working.histogram, 709, variant="709")
    moments(clock, steps.measure, bins, sums)
    unread(bins.grey, sums.stepped)
    all_white, dark_weights = unsigned(count_bits + 8), unsigned(count_bits + 8)
    spread, dark_weighted = unsigned(count_bits + 16), unsigned(count_bits + 16)
    dark_shift, bright_shift = unsigned(6), unsigned(6)
    oled_shift(
        clock,
        regs.oled_max_shift,
        sums.done,
        dark_weighted,
        dark_weights,
        dark_shift,
        working.dark,
        name="dark",
    )
    oled_shift(
        clock,
        regs.oled_max_shift,
        sums.done,
        sums.squares,
        sums.distances,
        bright_shift,
        working.bright,
        name="bright",
    )
    reset_to(high, 255)

    @always(clock.edge)
    def weigh_dark() -> None:
        all_white.next = (sums.pixels << 8) - sums.pixels
        dark_weights.next = all_white - sums.distances
        spread.next = (sums.distances << 8) - sums.distances
        dark_weighted.next = spread - sums.squares

    @always_seq(clock.edge, clock.rst_n)
    def adopt() -> None:
        working.sums.next = steps.measure or (working.sums and not sums.done)
        if steps.adopt:
            low.next = dark_shift
            high.next = 255 - bright_shift

    any_of(busy, *vars(working).values())
    return instances()


@module
def range_channel(
    clock: Clock, low: Signal, span: Signal, value: Signal, result: Signal
) -> Instances:
    """low + span * value / 255, rounded. Latency: 6 clocks."""
    held, product, rounded, scaled = unsigned(8), unsigned(16), unsigned(16), unsigned(16)
    ignore_bits(scaled, 8)
    # The first stage is shared with the luma's, so only the second can be beside the multiplier.
    delay(clock, value, held, 2, name="value_delay")

    @always(clock.edge)
    def compress() -> None:
        product.next = held * span
        rounded.next = product + 128
        scaled.next = rounded + rounded[16:8]  # its top byte is the product over 255
        result.next = low + scaled[16:8]

    return instances()


@module
def oled_range(clock: Clock, low: Signal, high: Signal, source: Video, sink: Video) -> Instances:
    """Compresses every channel into low..high (KR101936679B1). Latency: 6 clocks."""
    span = unsigned(8)
    spans = copies(clock, span, source.lanes, "span")

    @always(clock.edge)
    def measure() -> None:
        span.next = high - low

    for lane in range(source.lanes):
        for color, name in enumerate(COLORS):
            range_channel(
                clock,
                low,
                spans[lane],
                source.channel(lane, color),
                sink.channel(lane, color),
                name=f"{name}{lane}",
            )
    follow(clock, source, sink, 6)
    return instances()
