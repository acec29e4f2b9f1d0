from myhdl import always, always_seq

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned


@module
def dwell(
    clock: Clock,
    regs: Bundle,
    start: Signal,
    target: Signal,
    held: Signal,
    done: Signal,
    busy: Signal,
) -> Instances:
    """Follows a rising target at once, and a falling one after `dwell_frames` lower targets in a
    row.

    The output then falls to the highest of those targets and the count restarts, so no per-frame
    history is stored. `target` must be stable while `busy`. Latency: 2 clocks.
    """
    choosing, is_off, is_reached, is_over = (flag() for _ in range(4))
    frame = unsigned(8, reset=1)  # the next target's index in the run of lower ones
    highest_before = unsigned(8)  # maximum of that run, excluding the target
    highest = unsigned(8)  # the same, including the target

    @always(clock.edge)
    def compare() -> None:
        is_off.next = regs.dimming_dwell_frames[8:1] == 0
        is_reached.next = target >= held
        is_over.next = frame >= regs.dimming_dwell_frames
        highest.next = target if target > highest_before else highest_before

    # A higher target is taken at once. After a run of lower ones, their maximum is taken.
    @always_seq(clock.edge, clock.rst_n)
    def hold() -> None:
        choosing.next = start
        done.next = choosing
        busy.next = start or choosing
        if choosing:
            if is_reached or is_over:
                held.next = target if is_off else highest
                highest_before.next = 0
                frame.next = 1
            else:
                highest_before.next = highest
                frame.next = frame + 1

    return instances()
