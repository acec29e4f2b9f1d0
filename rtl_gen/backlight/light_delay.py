from myhdl import always, always_seq

from rtl_gen.backlight.brightness import Light, code_at_reset
from rtl_gen.backlight.codes import COMPENSATE_GAMMA
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    ignore_bits,
    instances,
    module,
    reset_to,
    unsigned,
)


@module
def light_delay(
    clock: Clock,
    regs: Bundle,
    compensation: Signal,
    frame_starts: Signal,
    ready: Bundle,
    shown: Bundle,
    at_reset: int,
) -> Instances:
    """Samples the light as a frame starts, and shows it `delay_quarters` of a frame later.

    By then most rows hold the pixels that go with it. A frame that starts sooner ends the wait.
    Gamma references change for all rows at once, so there is no delay with them. Latency: 1 clock
    and the delay.
    """
    width = len(regs.frame_clocks)
    delay, left, waiting = unsigned(width), unsigned(width), Light(at_reset)
    ignore_bits(regs.frame_clocks, 2)
    reset_to(shown.level, at_reset)
    reset_to(shown.code, code_at_reset(at_reset))

    @always(clock.edge)
    def convert() -> None:
        if regs.backlight_delay_quarters == 0 or compensation == COMPENSATE_GAMMA:
            delay.next = 0
        elif regs.backlight_delay_quarters == 1:
            delay.next = regs.frame_clocks[width:2]
        elif regs.backlight_delay_quarters == 2:
            delay.next = regs.frame_clocks[width:2] + regs.frame_clocks[width:2]
        else:
            delay.next = (
                regs.frame_clocks[width:2] + regs.frame_clocks[width:2] + regs.frame_clocks[width:2]
            )

    @always_seq(clock.edge, clock.rst_n)
    def wait_out() -> None:
        if frame_starts:
            left.next = delay
            waiting.level.next = ready.level
            waiting.code.next = ready.code
        elif left != 0:
            left.next = left - 1
        if frame_starts and delay == 0:
            shown.level.next = ready.level
            shown.code.next = ready.code
        elif frame_starts or left == 1:
            shown.level.next = waiting.level
            shown.code.next = waiting.code

    return instances()
