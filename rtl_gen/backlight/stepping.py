from myhdl import always, always_seq

from rtl_gen.backlight.codes import POLICY_QUALITY
from rtl_gen.common.divider import divider
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    instances,
    module,
    reset_to,
    states,
    unsigned,
)


@module
def stepping(
    clock: Clock, regs: Bundle, start: Signal, target: Signal, duty: Signal, busy: Signal
) -> Instances:
    """Ramps the duty to each new target in equal steps (KR20090031199A steps 22 to 25).

    There is no ramp for the first target, for a rise under the quality policy, or while
    `step_frames` is 0. `target` must be stable while `busy`. Latency: up to 23 clocks.
    """
    state, Step = states("IDLE", "CHOOSE", "MEASURE", "MULTIPLY", "DIVIDE")
    has_decided, is_there, is_above, is_new, is_last_frame = (flag() for _ in range(5))
    last_target, origin, frame = unsigned(8), unsigned(8), unsigned(8)
    rising, distance, product, moved = flag(), unsigned(8), unsigned(16), unsigned(8)
    has_no_steps, multiplied, divided = flag(), flag(), flag()
    divider(clock, multiplied, product, regs.backlight_step_frames, moved, divided)
    reset_to(duty, 255)

    @always(clock.edge)
    def measure() -> None:
        is_there.next = target == duty
        is_above.next = target > duty
        is_new.next = target != last_target
        is_last_frame.next = frame >= regs.backlight_step_frames
        has_no_steps.next = regs.backlight_step_frames == 0
        distance.next = target - origin if rising else origin - target
        product.next = distance * frame

    # On frame n of a ramp, the duty has moved n / step_frames of the way from its origin.
    @always_seq(clock.edge, clock.rst_n)
    def step() -> None:
        multiplied.next = 0
        if state == Step.IDLE:
            busy.next = start
            if start:
                state.next = Step.CHOOSE
        elif state == Step.CHOOSE:
            has_decided.next = 1
            last_target.next = target
            if (
                is_there
                or has_no_steps
                or not has_decided
                or (is_above and regs.backlight_policy == POLICY_QUALITY)
            ):
                duty.next = target
                state.next = Step.IDLE
            else:
                state.next = Step.MEASURE
                if is_new:
                    origin.next = duty
                    rising.next = is_above
                    frame.next = 1
                elif is_last_frame:
                    frame.next = regs.backlight_step_frames
                else:
                    frame.next = frame + 1
        elif state == Step.MEASURE:
            state.next = Step.MULTIPLY
        elif state == Step.MULTIPLY:
            multiplied.next = 1
            state.next = Step.DIVIDE
        elif divided:
            duty.next = origin + moved if rising else origin - moved
            state.next = Step.IDLE

    return instances()
