from myhdl import always, always_comb, always_seq

from rtl_gen.crossing.cdc_sync import cdc_sync
from rtl_gen.hdl import Bundle, Clock, Instances, flag, instances, module, unsigned


class NearEnd(Bundle):
    """Raise `ask` to open a job with these `terms`, and `finish` to close it."""

    def __init__(self, bits: int) -> None:
        self.ask = flag()
        self.finish = flag()
        self.terms = unsigned(bits)
        self.asked = flag()
        self.opened = flag()


class FarEnd(Bundle):
    """Start work while `opened`. The job stays `active` for as long as that work is `busy`."""

    def __init__(self, bits: int) -> None:
        self.busy = flag()
        self.terms = unsigned(bits)
        self.active = flag()
        self.opened = flag()


@module
def cdc_four_phase(near_clock: Clock, far_clock: Clock, near: NearEnd, far: FarEnd) -> Instances:
    """A four-phase handshake that stays open while two clock domains work on one job.

    `far_terms` is stable from the clock before `far_active`. `near_opened` lies within
    `far_active`, so each domain can clear its side of a FIFO while the other ignores its pointer. A
    near reset closes the job cleanly. A far reset drops `near_opened` while `near_asked` is high,
    and the same job then reopens.

    Latency: 4 far clocks and 3 near clocks to open.
    """
    asked_seen, active_seen, copied = flag(), flag(), flag()
    held_terms = unsigned(len(near.terms))

    cdc_sync(far_clock, near.asked, asked_seen, name="asked_sync")
    cdc_sync(near_clock, far.active, active_seen, idle=1, name="active_sync")

    @always_seq(near_clock.edge, near_clock.rst_n)
    def ask() -> None:
        if active_seen:
            near.asked.next = near.asked and not near.finish
        else:
            near.asked.next = near.asked or near.ask

    @always(near_clock.edge)
    def hold() -> None:
        if near.ask and not near.asked:
            held_terms.next = near.terms

    @always_comb
    def near_open() -> None:
        near.opened.next = near.asked and active_seen

    @always_seq(far_clock.edge, far_clock.rst_n)
    def answer() -> None:
        copied.next = asked_seen
        far.active.next = (asked_seen and copied) or far.busy
        if asked_seen:
            far.terms.next = held_terms

    @always_comb
    def far_open() -> None:
        far.opened.next = asked_seen and far.active

    return instances()
