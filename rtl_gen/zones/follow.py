from myhdl import always, always_seq

from rtl_gen.common.divider import divider
from rtl_gen.common.ram import RamPort, look_up
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    instances,
    module,
    part,
    unsigned,
    wire,
)

_KEPT = "held", "highest", "lower_frames", "drive", "origin", "steps"
_DIVIDE_AT, _WRITE_AT = 10, 29


@module
def zone_follow(
    clock: Clock,
    regs: Bundle,
    running: Signal,
    has_history: Signal,
    cursor: Signal,
    target: Signal,
    drive: Signal,
    has_drive: Signal,
    done: Signal,
) -> Instances:
    """Applies dwell and stepping to each LED in turn, as `tcon_dwell` and `tcon_stepping` do.

    Each LED's state is one RAM word. `target` must be valid within 5 clocks of `cursor`, which
    advances with `done`. Latency: 32 clocks for each LED.
    """
    old, new = (Bundle(**{name: unsigned(8) for name in _KEPT}) for _ in range(2))
    word, history, write = unsigned(48), unsigned(48), RamPort(len(cursor), 48)
    write.enable, write.address = has_drive, cursor
    wire(write.data, *(getattr(new, name) for name in reversed(_KEPT)))
    for index, name in enumerate(_KEPT):
        wire(getattr(old, name), part(history, 8 * index, 8))
    wire(drive, new.drive)
    look_up(clock, write, cursor, word, "memories")
    tick, divides = unsigned(5), flag()
    is_reached, is_over, highest, lower_frames = flag(), flag(), unsigned(8), unsigned(9)
    is_new, is_at_once, is_last, step = flag(), flag(), flag(), unsigned(9)
    distance, product, moved, divided = unsigned(8), unsigned(16), unsigned(8), flag()
    taken = unsigned(8)
    divider(clock, divides, product, regs.backlight_step_frames, moved, divided)

    @always(clock.edge)
    def dwell() -> None:
        history.next = word if has_history else 0
        lower_frames.next = old.lower_frames + 1
        is_over.next = lower_frames >= regs.dimming_dwell_frames
        is_reached.next = target >= old.held or regs.dimming_dwell_frames[8:1] == 0
        highest.next = target if target > old.highest else old.highest
        if is_reached or is_over:
            new.held.next = target if is_reached else highest
            new.highest.next = 0
            new.lower_frames.next = 0
        else:
            new.held.next = old.held
            new.highest.next = highest
            new.lower_frames.next = lower_frames[8:]

    @always(clock.edge)
    def descend() -> None:
        is_new.next = new.held != old.held
        is_at_once.next = new.held >= old.drive
        new.origin.next = old.drive if is_new else old.origin
        step.next = 1 if is_new else old.steps + 1
        is_last.next = step >= regs.backlight_step_frames
        distance.next = new.origin - new.held
        taken.next = step[8:]
        product.next = distance * taken
        new.steps.next = regs.backlight_step_frames if is_last else step[8:]
        if divided:
            new.drive.next = new.held if is_at_once or is_last else new.origin - moved

    @always_seq(clock.edge, clock.rst_n)
    def keep_time() -> None:
        tick.next = tick + 1 if running else 0
        divides.next = tick == _DIVIDE_AT
        has_drive.next = tick == _WRITE_AT
        done.next = has_drive

    return instances()
