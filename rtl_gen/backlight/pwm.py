from myhdl import always_seq, concat

from rtl_gen.common.delay import delay
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    instances,
    module,
    reset_to,
    unsigned,
)
from tcon_spec.design import MIN_PWM_CLOCKS


@module
def pwm(
    clock: Clock,
    period: Signal,
    duty: Signal,
    out: Signal,
    period_at_reset: int,
    duty_at_reset: int,
) -> Instances:
    """Drives `out` high for duty/255 of each period, rounded up to a clock.

    `period` (256 clocks or more) and `duty` are read on a period's last clock, so no pulse
    is ever cut short. A level climbs from 0 to 254 at an even pace over the period, as in drawing
    a line, which needs no multiplier. Latency: 2 clocks.
    """
    sign = len(period)
    at_reset = (255 - period_at_reset) % (2 << sign)
    error, rewind = unsigned(sign + 1, at_reset), unsigned(sign + 1, at_reset)
    level, at_top, held = unsigned(8), flag(), unsigned(8, duty_at_reset)
    reset_to(out, duty_at_reset > 0)

    @always_seq(clock.edge, clock.rst_n)
    def climb() -> None:
        out.next = level < held
        if error[sign]:
            error.next = error + 255
        elif at_top:
            error.next = 255 - period
            rewind.next = 255 - period
            held.next = duty
            level.next = 0
            at_top.next = 0
        else:
            error.next = error + rewind
            level.next = level + 1
            at_top.next = level == 253

    return instances()


@module
def pwm_lock(
    clock: Clock,
    regs: Bundle,
    first: Signal,
    duty: Signal,
    pins: Bundle,
    frame_at_reset: int,
    period_at_reset: int,
    duty_at_reset: int,
) -> Instances:
    """The backlight's pins: PWM locked to the frame or running free, and the duty as a code.

    A counter holds the clocks until the next frame is due, with or without video. The period that
    would leave less than a whole one before then takes all that is left, so the next starts with
    the frame, and with its duty. Latency: 5 clocks from `first`.
    """
    width = len(regs.frame_clocks)
    left, was_left = unsigned(width, frame_at_reset), unsigned(width)
    is_due, reloaded, takes_rest = flag(), unsigned(2), flag()
    period, code = unsigned(width, period_at_reset), unsigned(8, duty_at_reset)
    late_code = unsigned(8, duty_at_reset)
    reset_to(pins.backlight_code, duty_at_reset)

    @always_seq(clock.edge, clock.rst_n)
    def keep_time() -> None:
        is_due.next = left == 2 and not first
        if first or is_due:
            left.next = regs.frame_clocks
        else:
            left.next = left - 1
        reloaded.next = concat(reloaded[0], first or is_due)
        was_left.next = left
        takes_rest.next = (
            not regs.pwm_free and left >= MIN_PWM_CLOCKS and left[width:1] < regs.pwm_period
        )
        period.next = was_left if takes_rest else regs.pwm_period
        if reloaded[1]:
            code.next = duty
        late_code.next = code
        pins.backlight_code.next = late_code

    pwm(clock, period, code, pins.pwm, period_at_reset, duty_at_reset)
    delay(clock, first, pins.frame_sync, 5, reset=True, name="sync_delay")
    return instances()
