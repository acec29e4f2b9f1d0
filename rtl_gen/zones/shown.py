"""The drive codes of the frame being shown, and when they may be used."""

from myhdl import always_seq

from rtl_gen.backlight.codes import POLICY_QUALITY
from rtl_gen.common.ram import RamPort
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned
from rtl_gen.zones.grid import led_address
from tcon_spec.settings import Zones

SHOWN_LATENCY = 2


class Shown(Bundle):
    """`write` fills each reader's copy of the drive codes, in vertical blanking."""

    def __init__(self, zones: Zones) -> None:
        self.write = RamPort(len(led_address(zones)), 8)
        self.active = flag()  # if low, every LED is full and the pixels are unchanged
        self.rushed = flag()  # a line of this frame came too soon, which overrides `active`


@module
def zone_decision(
    clock: Clock,
    regs: Bundle,
    steps: Bundle,
    job: Bundle,
    shown: Bundle,
    is_on: Signal,
    readings: Bundle,
) -> Instances:
    """Starts the solver on each complete frame, and applies its result a frame later.

    Every LED is set to full instead if the next frame ends before the solver does or has lines
    that come too fast, or if a commit has just changed the picture size. Latency: 1 clock.
    """
    active, lines = unsigned(len(regs.size_active)), unsigned(len(regs.size_lines))
    has_same_size = flag()

    @always_seq(clock.edge, clock.rst_n)
    def decide() -> None:
        is_on.next = regs.backlight_policy == POLICY_QUALITY
        has_same_size.next = active == regs.size_active and lines == regs.size_lines
        job.start.next = steps.decide and is_on and has_same_size
        job.abandon.next = steps.stop
        if steps.stop:
            active.next = regs.size_active
            lines.next = regs.size_lines
        if job.abandon:
            readings.status_unsolved.next = job.running
        if job.done:
            job.has_history.next = 1
        elif (job.abandon and job.running) or not is_on or (steps.decide and not has_same_size):
            job.has_history.next = 0
        if shown.rushed:
            job.has_history.next = 0
        if steps.adopt:
            shown.active.next = job.has_history
            readings.status_fast_lines.next = shown.rushed

    return instances()
