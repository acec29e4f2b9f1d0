from myhdl import always, always_seq, concat

from rtl_gen.backlight.codes import POLICY_OFF, POLICY_QUALITY, POLICY_REGIONS, POLICY_THRESHOLD
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, instances, module, reset_to, unsigned

_LATENCY = 6


@module
def target(
    clock: Clock,
    regs: Bundle,
    start: Signal,
    found: Bundle,
    floor: Signal,
    knee: Signal,
    knee_light: Signal,
    duty: Signal,
    done: Signal,
    busy: Signal,
) -> Instances:
    """Converts the selected policy's result to a duty, no lower than the floor.

    `knee_light` is Q(knee), three clocks later. Latency: 7 clocks.
    """
    progress = unsigned(_LATENCY)
    knee_duty, wanted = unsigned(8), unsigned(8)
    reset_to(knee, 255)
    reset_to(duty, 255)

    # The knee's light is rounded up to a duty, so that the knee itself does not clip.
    @always(clock.edge)
    def convert() -> None:
        if knee_light[16:] == 0:
            knee_duty.next = knee_light[24:16]
        else:
            knee_duty.next = knee_light[24:16] + 1
        if regs.backlight_policy == POLICY_OFF:
            wanted.next = 255
        elif regs.backlight_policy == POLICY_REGIONS:
            wanted.next = found.level
        else:
            wanted.next = knee_duty

    @always_seq(clock.edge, clock.rst_n)
    def settle() -> None:
        progress.next = concat(progress[_LATENCY - 1 :], start)
        done.next = progress[_LATENCY - 1]
        if start:
            busy.next = 1
            if regs.backlight_policy == POLICY_THRESHOLD:
                knee.next = found.threshold_knee
            if regs.backlight_policy == POLICY_QUALITY:
                knee.next = found.quality_knee
        elif done:
            busy.next = 0
        if progress[_LATENCY - 1]:
            duty.next = wanted if wanted > floor else floor

    return instances()
