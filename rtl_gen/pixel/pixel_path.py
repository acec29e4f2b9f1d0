from importlib import import_module

from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    any_of,
    constant,
    flag,
    instances,
    module,
    wire,
)
from rtl_gen.pixel.channel_map import channel_map
from rtl_gen.pixel.color import color
from rtl_gen.pixel.contrast import contrast
from rtl_gen.pixel.luma_gain import luma_gain
from rtl_gen.pixel.oled_range import oled_range
from rtl_gen.pixel.sharpen import sharpen
from rtl_gen.statistics.histogram import Bins
from rtl_gen.streams import Video
from rtl_gen.zones.pixels import zone_pixels
from tcon_spec.blocks import STAGES
from tcon_spec.design import Design


@module
def pixel_path(
    clock: Clock,
    regs: Bundle,
    steps: Bundle,
    tables: Bundle,
    luma_bins: Bins,
    dimming: Bundle,
    readings: Bundle,
    source: Video,
    sink: Video,
    busy: Signal,
    design: Design,
) -> Instances:
    """The pixel blocks of this build, in order. A block that is off passes pixels unchanged.

    Latency: the sum of theirs.
    """
    low = getattr(readings, "statistics_oled_low", constant(0, 8))
    high = getattr(readings, "statistics_oled_high", constant(255, 8))
    working = Bundle(**{name: flag() for name in ("contrast", "zones") if name in design.blocks})
    if len(vars(working)) == 1:
        working = Bundle(**dict.fromkeys(vars(working), busy))
    else:
        any_of(busy, *vars(working).values())
    # These stages have ports of their own. Any other is `rtl_gen.pixel.NAME.NAME`.
    special = {
        "contrast": lambda *ends: contrast(clock, regs, steps, luma_bins, *ends, working.contrast),
        "luma_gain": lambda *ends: luma_gain(clock, dimming.compensation, dimming.levels, *ends),
        "channel_map": lambda *ends: channel_map(
            clock, dimming.compensation, dimming.levels, *ends
        ),
        "zones": lambda *ends: zone_pixels(
            clock, regs, steps, tables, dimming.zones, *ends, working.zones, design.settings.zones
        ),
        "oled_range": lambda *ends: oled_range(clock, low, high, *ends),
        "sharpen": lambda *ends: sharpen(clock, regs, low, high, *ends, design.raster.active),
        "frc": lambda *ends: color(clock, regs, tables, *ends, design.blocks),
    }
    built = [stage.name for stage in STAGES if stage.name in design.blocks]
    after = Bundle(**{name: Video(source.lanes) for name in built})
    streams = (source, *vars(after).values())
    for name, before, following in zip(built, streams, streams[1:], strict=False):
        if name in special:
            special[name](before, following)
        else:
            getattr(import_module(f"rtl_gen.pixel.{name}"), name)(clock, regs, before, following)
    for member in ("de", "first", "pixels"):
        wire(getattr(sink, member), getattr(streams[-1], member))
    return instances()
