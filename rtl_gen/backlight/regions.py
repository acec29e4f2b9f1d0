from myhdl import always, always_seq

from rtl_gen.backlight.codes import POLICY_REGIONS
from rtl_gen.common.divider import divider
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    instances,
    module,
    reset_to,
    unsigned,
)
from rtl_gen.statistics.histogram import Bins
from rtl_gen.statistics.moments import Moments, moments

_AUTO, _MODE = 0, 1
_HOLD_REGION, _HOLD_NONE = 0, 1


@module
def regions(
    clock: Clock,
    regs: Bundle,
    start: Signal,
    bins: Bins,
    level: Signal,
    busy: Signal,
    readings: Bundle,
) -> Instances:
    """The policy of CN100435202C: selects one of three levels from the histogram's mode or mean.

    Latency: 25 clocks after the last bin.
    """
    sums = Moments(len(bins.count))
    mean, divided = unsigned(8), flag()
    moments(clock, start, bins, sums, squares=False)
    divider(clock, sums.done, sums.distances, sums.pixels, mean, divided)
    mode, mode_count, mode_is_common = unsigned(8), unsigned(len(bins.count)), flag()
    feature, chosen, compared = unsigned(8), flag(), flag()
    is_low, is_middle, is_high, under_middle, over_middle = (flag() for _ in range(5))
    was_middle = flag()
    reset_to(level, 255)

    @always(clock.edge)
    def find_feature() -> None:
        if start:
            mode_count.next = 0
        elif bins.valid and bins.count > mode_count:
            mode_count.next = bins.count
            mode.next = bins.grey
        mode_is_common.next = mode_count >= regs.mode_share_count
        if regs.regions_statistic == _MODE or (regs.regions_statistic == _AUTO and mode_is_common):
            feature.next = mode
        else:
            feature.next = mean
        is_low.next = feature < regs.boundaries_b0
        under_middle.next = feature < regs.boundaries_b1
        is_middle.next = feature > regs.boundaries_b1 and feature < regs.boundaries_b2
        over_middle.next = feature > regs.boundaries_b2
        is_high.next = feature > regs.boundaries_b3

    # Between two regions the level is held, unless `regions_hold` says otherwise.
    @always_seq(clock.edge, clock.rst_n)
    def choose_level() -> None:
        chosen.next = divided and busy
        compared.next = chosen
        if start and regs.backlight_policy == POLICY_REGIONS:
            busy.next = 1
        if compared:
            busy.next = 0
            readings.statistics_mode.next = mode
            readings.statistics_mean.next = mean
            if is_low or is_middle or is_high:
                was_middle.next = is_middle
            if regs.regions_hold == _HOLD_NONE or (
                (is_low or is_middle or is_high)
                and (regs.regions_hold == _HOLD_REGION or is_middle != was_middle)
            ):
                if under_middle:
                    level.next = regs.regions_low
                elif over_middle:
                    level.next = regs.regions_high
                else:
                    level.next = regs.regions_middle

    return instances()
