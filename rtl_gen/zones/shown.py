"""The double-buffered LED drive codes."""

from myhdl import always_comb, always_seq

from rtl_gen.backlight.codes import POLICY_QUALITY
from rtl_gen.common.ram import RamPort, look_up
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned, wire
from rtl_gen.zones.grid import led_address
from tcon_spec.settings import Zones

SHOWN_LATENCY = 2


class Shown(Bundle):
    """The write port of each reader's copy of the drive codes.

    An address is the LED, then the bank.
    """

    def __init__(self, zones: Zones) -> None:
        self.write = RamPort(len(led_address(zones)) + 1, 8)
        self.bank = flag()  # the active bank
        self.active = flag()  # if low, every LED is full and the pixels are unchanged


@module
def zone_shown(clock: Clock, shown: Bundle, address: Signal, drive: Signal) -> Instances:
    """One reader's copy of the drive codes. Latency: 2 clocks."""
    banked = unsigned(len(address) + 1)
    wire(banked, address, shown.bank)
    look_up(clock, shown.write, banked, drive, "drives")
    return instances()


@module
def zone_decision(
    clock: Clock,
    regs: Bundle,
    steps: Bundle,
    job: Bundle,
    shown: Bundle,
    spare_bank: Signal,
    is_on: Signal,
    unsolved: Signal,
) -> Instances:
    """Starts the solver on each complete frame, and applies its result a frame later.

    Every LED is set to full instead if the next frame ends before the solver does, or if a commit
    has just changed the picture size. Latency: 1 clock.
    """
    active, lines = unsigned(len(regs.size_active)), unsigned(len(regs.size_lines))
    has_same_size, is_waiting = flag(), flag()

    @always_comb
    def invert() -> None:
        spare_bank.next = not shown.bank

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
            unsolved.next = job.running
        if job.done:
            job.has_history.next = 1
            is_waiting.next = 1
        elif (job.abandon and job.running) or not is_on or (steps.decide and not has_same_size):
            job.has_history.next = 0
        if steps.adopt:
            shown.active.next = job.has_history
            is_waiting.next = 0
            if is_waiting:
                shown.bank.next = spare_bank

    return instances()
