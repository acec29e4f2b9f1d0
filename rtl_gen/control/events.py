from myhdl import always_seq

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned


@module
def events(
    clock: Clock,
    regs: Bundle,
    pending: Signal,
    lost: Signal,
    de: Signal,
    first: Signal,
    faults: Bundle,
) -> Instances:
    """Pulses the bits of `events`. `de` and `first` are the panel's. Latency: 1 clock."""
    was_pending, was_lost, was_de = flag(), flag(), flag()
    lines_left = unsigned(len(regs.size_lines))

    @always_seq(clock.edge, clock.rst_n)
    def watch() -> None:
        was_pending.next = pending
        was_lost.next = lost
        was_de.next = de
        faults.events_commit_done.next = was_pending and not pending
        faults.events_video_back.next = was_lost and not lost
        faults.events_vblank.next = was_de and not de and lines_left == 1
        if first:
            lines_left.next = regs.size_lines
        elif was_de and not de:
            lines_left.next = lines_left - 1

    return instances()
