from rtl_gen.backlight.brightness import dimming_floor
from rtl_gen.backlight.dwell import dwell
from rtl_gen.backlight.quality import quality
from rtl_gen.backlight.regions import regions
from rtl_gen.backlight.stepping import stepping
from rtl_gen.backlight.target import target
from rtl_gen.backlight.threshold import threshold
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
    unread,
    unsigned,
)
from rtl_gen.statistics.histogram import Bins, histogram
from rtl_gen.streams import Video


@module
def policies(
    clock: Clock,
    regs: Bundle,
    source: Video,
    steps: Bundle,
    luma_bins: Bins,
    knee: Signal,
    knee_light: Signal,
    stepped: Signal,
    busy: Signal,
    readings: Bundle,
    blocks: frozenset[str],
) -> Instances:
    """Computes the next duty from a frame's statistics: policy, target, dwell and stepping.

    Latency: under 330 clocks of the vertical-blanking sequence.
    """
    found = Bundle(
        threshold_knee=constant(255, 8), quality_knee=constant(255, 8), level=constant(255, 8)
    )
    working = Bundle(floor=flag(), target=flag(), dwell=flag(), stepping=flag())
    if "threshold" in blocks:
        found.threshold_knee, working.threshold = unsigned(8), flag()
        threshold(clock, regs, steps.measure, luma_bins, found.threshold_knee, working.threshold)
    if "regions" in blocks:
        found.level, working.regions = unsigned(8), flag()
        regions(clock, regs, steps.measure, luma_bins, found.level, working.regions, readings)
    if "quality" in blocks:
        found.quality_knee, working.quality, working.histogram = unsigned(8), flag(), flag()
        channel_bins = Bins(len(luma_bins.count) + 2)
        histogram(clock, source, steps, channel_bins, working.histogram, None, variant="channels")
        quality(clock, regs, steps.measure, channel_bins, found.quality_knee, working.quality)
        unread(channel_bins.grey)
    has_target, floor = flag(), unsigned(8)
    dimming_floor(clock, regs, steps.measure, floor, working.floor)
    target(
        clock,
        regs,
        steps.decide,
        found,
        floor,
        knee,
        knee_light,
        readings.decision_target,
        has_target,
        working.target,
    )
    held, has_held = unsigned(8), flag()
    dwell(clock, regs, has_target, readings.decision_target, held, has_held, working.dwell)
    stepping(clock, regs, has_held, held, stepped, working.stepping)
    any_of(busy, *vars(working).values())
    return instances()
