from myhdl import always, always_seq, concat

from rtl_gen.backlight.codes import POLICY_THRESHOLD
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


@module
def threshold(
    clock: Clock, regs: Bundle, start: Signal, bins: Bins, knee: Signal, busy: Signal
) -> Instances:
    """The two-threshold policy of KR20090031199A and CN101388183A.

    Each bin has a flag with hysteresis: a high count sets it and a low count clears it. The knee is
    the highest flagged grey level, or 255. Latency: 3 clocks after the last bin.
    """
    flags = unsigned(256)  # inverted, so that reset sets every flag; rotated once a frame
    valid, last, is_high, is_low, flagged, found = (flag() for _ in range(6))
    grey, flagged_grey = unsigned(8), unsigned(8)
    reset_to(knee, 255)

    @always(clock.edge)
    def compare() -> None:
        is_high.next = bins.count >= regs.threshold_high_count
        is_low.next = bins.count <= regs.threshold_low_count
        grey.next = bins.grey
        flagged_grey.next = grey

    # A bin between the two thresholds keeps its flag. The knee is the highest flagged level.
    @always_seq(clock.edge, clock.rst_n)
    def decide() -> None:
        valid.next = busy and bins.valid
        last.next = bins.last
        flagged.next = 0
        if valid:
            if is_high or not (is_low or flags[255]):
                flagged.next = 1
                flags.next = concat(flags[255:], False)
            else:
                flags.next = concat(flags[255:], True)
        if start and regs.backlight_policy == POLICY_THRESHOLD:
            busy.next = 1
            found.next = 0
            knee.next = 255
        elif last:
            busy.next = 0
        if flagged and not found:
            found.next = 1
            knee.next = flagged_grey

    return instances()
