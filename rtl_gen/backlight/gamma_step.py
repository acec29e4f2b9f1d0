from myhdl import always_seq, concat

from rtl_gen.backlight.codes import COMPENSATE_GAMMA
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, instances, module, unsigned


@module
def gamma_step(
    clock: Clock,
    regs: Bundle,
    steps: Bundle,
    compensation: Signal,
    writer: Bundle,
    deferred: Signal,
    busy: Signal,
) -> Instances:
    """Times the gamma writer's slot in the vertical-blanking sequence.

    `steps_gamma` opens the window in which the references may change. The window closes when the
    writer is idle, on time-out, or when a commit is overdue. A slow bus stores after
    `steps_finish`, during active video, so the decisions that need it are `deferred`. Latency: 6
    clocks, plus the writer's time.
    """
    sign = len(regs.gamma_window_clocks)
    left = unsigned(sign + 1)
    opening = unsigned(4)  # covers the delay until the writer asserts busy

    # The update window closes on time-out, or when the writer is idle.
    @always_seq(clock.edge, clock.rst_n)
    def pace() -> None:
        deferred.next = regs.gamma_slow and (
            regs.backlight_compensation == COMPENSATE_GAMMA or compensation == COMPENSATE_GAMMA
        )
        writer.store.next = steps.finish if regs.gamma_slow else steps.gamma
        opening.next = concat(opening[3:], steps.gamma)
        if steps.gamma:
            busy.next = 1
            writer.window.next = 1
            left.next = regs.gamma_window_clocks
        elif writer.window:
            left.next = left - 1
            writer.window.next = not left[sign] and (opening != 0 or writer.busy)
        elif not writer.updating:
            busy.next = 0
        if steps.overdue:
            writer.window.next = 0
            busy.next = 0

    return instances()
