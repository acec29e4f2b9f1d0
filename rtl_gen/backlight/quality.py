from myhdl import always_seq, concat

from rtl_gen.backlight.codes import POLICY_QUALITY
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    instances,
    module,
    reset_to,
    unread,
    unsigned,
)
from rtl_gen.statistics.histogram import Bins
from rtl_gen.statistics.moments import Moments, moments


@module
def quality(
    clock: Clock, regs: Bundle, start: Signal, bins: Bins, knee: Signal, busy: Signal
) -> Instances:
    """Finds the lowest knee (clipping level) whose squared error stays within the budget.

    The error grows monotonically as the knee falls, so the knee is 255 minus the number of steps
    within budget. Each step with an error clips one more grey level from the brightest sub-pixel,
    and at most `clip_limit` such steps are allowed. Latency: 5 clocks after the last bin.
    """
    sums = Moments(len(bins.count))
    moments(clock, start, bins, sums)
    unread(sums.pixels, sums.distances)
    fits, clips, spare_greys = flag(), flag(), unsigned(8)
    reset_to(knee, 255)

    # The knee falls while the error is within budget. A step that clips counts towards the limit.
    @always_seq(clock.edge, clock.rst_n)
    def lower_knee() -> None:
        fits.next = sums.stepped and sums.squares <= concat(
            regs.budget_high_bits, regs.budget_low_bits
        )
        clips.next = sums.squares != 0
        if start and regs.backlight_policy == POLICY_QUALITY:
            busy.next = 1
            knee.next = 255
            spare_greys.next = regs.dimming_clip_limit
        elif busy:
            busy.next = not sums.done
            if fits and not clips:
                knee.next = knee - 1
            elif fits and spare_greys != 0:
                knee.next = knee - 1
                spare_greys.next = spare_greys - 1

    return instances()
