from myhdl import always

from rtl_gen.backlight.codes import COMPENSATE_LUMA
from rtl_gen.common.delay import delay
from rtl_gen.common.ram import RamPort, look_up
from rtl_gen.common.rom import rom
from rtl_gen.hdl import Clock, Instances, Signal, flag, ignore_bits, instances, module, unsigned
from rtl_gen.statistics.luma import LUMA_LATENCY, luma
from rtl_gen.streams import COLORS, Video, follow

_UNITY = 1024
_RECIPROCALS = (0, *(round(2**17 / grey) for grey in range(1, 256)))


@module
def gain_table(clock: Clock, compensation: Signal, levels: RamPort, gains: RamPort) -> Instances:
    """Turns each level M(Y) into the gain M(Y) / Y, in 1024ths.

    The gain is one for black, and under another compensation. Latency: 5 clocks.
    """
    stored, reciprocal, level = unsigned(18), unsigned(18), unsigned(8)
    product, rounded, is_unity, grey = unsigned(25), unsigned(25), flag(), unsigned(8)
    ignore_bits(rounded, 7)
    rom(clock, levels.enable, levels.address, stored, _RECIPROCALS, variant="reciprocal")
    delay(clock, levels.data, level, 2, name="level_delay")
    delay(clock, levels.address, grey, 3, name="grey_delay")
    delay(clock, grey, gains.address, 2, name="address_delay")
    delay(clock, levels.enable, gains.enable, 5, reset=True, name="enable_delay")

    # The gain is M(Y) / Y, computed with a table of reciprocals.
    @always(clock.edge)
    def divide() -> None:
        reciprocal.next = stored
        product.next = level * reciprocal
        rounded.next = product + 64
        is_unity.next = grey == 0 or compensation != COMPENSATE_LUMA
        gains.data.next = _UNITY if is_unity else rounded[25:7]

    return instances()


@module
def gain_channel(clock: Clock, value: Signal, gain: Signal, result: Signal) -> Instances:
    """One channel times a gain in 1024ths, rounded and clamped to 255. Latency: 4 clocks."""
    held_value, held_gain = unsigned(8), unsigned(18)
    product, rounded = unsigned(26), unsigned(26)
    ignore_bits(rounded, 10)

    @always(clock.edge)
    def scale() -> None:
        held_value.next = value
        held_gain.next = gain
        product.next = held_value * held_gain
        rounded.next = product + _UNITY // 2
        result.next = 255 if rounded[26:18] != 0 else rounded[18:10]

    return instances()


@module
def luma_gain(
    clock: Clock, compensation: Signal, levels: RamPort, source: Video, sink: Video
) -> Instances:
    """Scales each pixel so that its luma follows the level map (CN101388183A).

    Latency: 10 clocks.
    """
    write, late = RamPort(8, 18), Video(source.lanes)
    gain_table(clock, compensation, levels, write)
    delay(clock, source.pixels, late.pixels, LUMA_LATENCY + 2, name="pixel_delay")
    greys = [unsigned(8) for _ in range(source.lanes)]
    gains = [unsigned(18) for _ in greys]
    for lane, gain in enumerate(gains):
        luma(clock, source.pixel(lane), greys[lane])
        look_up(clock, write, greys[lane], gain, f"gain_table{lane}")
        for color, name in enumerate(COLORS):
            gain_channel(
                clock,
                late.channel(lane, color),
                gain,
                sink.channel(lane, color),
                name=f"{name}{lane}",
            )
    follow(clock, source, sink, LUMA_LATENCY + 6)
    return instances()
