from myhdl import always

from rtl_gen.backlight.codes import COMPENSATE_CHANNEL
from rtl_gen.common.ram import RamPort, look_up
from rtl_gen.hdl import Clock, Instances, Signal, instances, module
from rtl_gen.streams import COLORS, Video, follow


@module
def channel_map(
    clock: Clock, compensation: Signal, levels: RamPort, source: Video, sink: Video
) -> Instances:
    """Puts each channel through the level map.

    Under another compensation its RAMs are filled with the identity. Latency: 2 clocks.
    """
    write = RamPort(8, 8)

    @always(clock.edge)
    def fill() -> None:
        write.enable.next = levels.enable
        write.address.next = levels.address
        write.data.next = levels.data if compensation == COMPENSATE_CHANNEL else levels.address

    for lane in range(source.lanes):
        for color, name in enumerate(COLORS):
            look_up(
                clock,
                write,
                source.channel(lane, color),
                sink.channel(lane, color),
                f"{name}{lane}",
            )
    follow(clock, source, sink, 2)
    return instances()
