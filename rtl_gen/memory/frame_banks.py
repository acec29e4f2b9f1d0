from myhdl import always_seq

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned


@module
def frame_banks(
    clock: Clock, regs: Bundle, steps: Bundle, lost: Signal, control: Bundle, is_kept: Signal
) -> Instances:
    """Allocates the three frame stores, so that each stored frame stays paired with its decision.

    One bank holds the displayed frame and one the frame of the latest decision; the next frame goes
    to the lowest other bank. `is_kept` is low if a frame should have been stored and was not.

    A commit that changes the mode or the addresses discards every stored frame. When the video is
    `lost` or the memory has failed, they become stale instead, so that the panel's scan goes on.
    Latency: 1 clock.
    """
    latest, has_latest, has_moved = unsigned(2), flag(), flag()
    written_stale, latest_stale = flag(), flag()

    # Of the three banks, the next to be written is neither the latest nor the one being shown.
    @always_seq(clock.edge, clock.rst_n)
    def turn() -> None:
        is_kept.next = control.stored or not regs.buffer_enable
        control.start.next = steps.finish
        has_moved.next = regs.mode_changed or (has_moved and not steps.finish)
        if has_moved or not regs.buffer_enable:
            has_latest.next = 0
        elif steps.decide:
            latest.next = control.write_bank
            has_latest.next = control.stored
        if steps.adopt:
            control.read_bank.next = latest
            control.read_valid.next = has_latest
        if steps.finish:
            if latest != 0 and control.read_bank != 0:
                control.write_bank.next = 0
            elif latest != 1 and control.read_bank != 1:
                control.write_bank.next = 1
            else:
                control.write_bank.next = 2

    @always_seq(clock.edge, clock.rst_n)
    def expire() -> None:
        written_stale.next = control.stored and (written_stale or control.memory_failed)
        if steps.decide:
            latest_stale.next = written_stale
        if steps.adopt:
            control.read_stale.next = latest_stale
        if lost or control.memory_failed:
            latest_stale.next = 1
            control.read_stale.next = 1

    return instances()
