from myhdl import always, concat

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import RamPort, look_up
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, instances, module, unsigned
from rtl_gen.pixel.contrast_curve import contrast_curve
from rtl_gen.statistics.histogram import Bins
from rtl_gen.statistics.luma import LUMA_LATENCY, luma
from rtl_gen.streams import COLORS, Video, follow


@module
def offset_channel(clock: Clock, value: Signal, offset: Signal, result: Signal) -> Instances:
    """Adds a two's-complement offset to one channel, clamped to 0..255. Latency: 2 clocks."""
    total = unsigned(10)

    # The offset is signed, and the sum is clamped to 0..255.
    @always(clock.edge)
    def add() -> None:
        total.next = value + concat(offset[7], offset[7], offset)
        if total[9]:
            result.next = 0
        elif total[8]:
            result.next = 255
        else:
            result.next = total[8:]

    return instances()


@module
def contrast(
    clock: Clock, regs: Bundle, steps: Bundle, bins: Bins, source: Video, sink: Video, busy: Signal
) -> Instances:
    """Stretches each pixel's luma and keeps its chroma (CN100435202C). Latency: 8 clocks."""
    write, late = RamPort(8, 8), Video(source.lanes)
    contrast_curve(clock, regs, steps, bins, write, busy)
    delay(clock, source.pixels, late.pixels, LUMA_LATENCY + 2, name="pixel_delay")
    greys = [unsigned(8) for _ in range(source.lanes)]
    offsets = [unsigned(8) for _ in greys]
    for lane, offset in enumerate(offsets):
        luma(clock, source.pixel(lane), greys[lane])
        look_up(clock, write, greys[lane], offset, f"curve{lane}")
        for color, name in enumerate(COLORS):
            offset_channel(
                clock,
                late.channel(lane, color),
                offset,
                sink.channel(lane, color),
                name=f"{name}{lane}",
            )
    follow(clock, source, sink, LUMA_LATENCY + 4)
    return instances()
