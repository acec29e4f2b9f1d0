from myhdl import always_comb, always_seq, concat

from rtl_gen.common.delay import delay
from rtl_gen.common.inverter import inverted_if
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    ignore_bits,
    instances,
    module,
    part,
    reset_to,
    unsigned,
    wire,
)
from tcon_spec.design import MIN_PWM_CLOCKS


@module
def pwm(
    clock: Clock,
    period: Signal,
    duty: Signal,
    guard: Bundle,
    out: Signal,
    period_at_reset: int,
    duty_at_reset: int,
) -> Instances:
    """Drives `out` high for duty/255 of each period, rounded up to a clock.

    `period` (256 clocks or more) and `duty` are sampled on a period's last clock, so no pulse is
    truncated. `level` ramps from 0 to 254 over the period by Bresenham's algorithm, which needs no
    multiplier.

    `guard_dark` holds `out` low. A period that exceeds `guard_frame` by more than 255 clocks
    belongs to a previous timing, and ends a clock after `guard_frame_starts`. Latency: 2 clocks.
    """
    sign = len(period)
    error = unsigned(sign + 1, 255 - period_at_reset)
    rewind = unsigned(sign + 1, 255 - period_at_reset)
    level, at_top, held = unsigned(8), flag(), unsigned(8, duty_at_reset)
    ends, is_stale, spare = flag(), flag(), unsigned(sign + 1)
    reset_to(out, duty_at_reset > 0)
    ignore_bits(spare, sign)

    @always_comb
    def judge() -> None:
        ends.next = is_stale or (at_top and not error[sign])
        spare.next = rewind + guard.frame

    # Each clock adds 255 to `error`, and each increment of `level` subtracts a period.
    @always_seq(clock.edge, clock.rst_n)
    def climb() -> None:
        out.next = level < held and not guard.dark
        is_stale.next = guard.frame_starts and rewind[sign] and spare[sign] and not ends
        if ends:
            error.next = 255 - period
            rewind.next = 255 - period
            held.next = duty
            level.next = 0
            at_top.next = 0
        elif error[sign]:
            error.next = error + 255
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
    dark: Signal,
    pins: Bundle,
    frame_at_reset: int,
    period_at_reset: int,
    duty_at_reset: int,
    inverted: bool,
) -> Instances:
    """Drives the backlight pins: frame-locked or free-running PWM, and the duty as a code.

    A counter holds the clocks until the next frame is due, with or without video. The last full
    period before then is extended to the frame boundary, so that the next period starts with the
    frame and its duty. If a new frame time is less than the remaining count, a frame is due at
    once. `dark` turns both pins off. Latency: 5 clocks from `first`.
    """
    width = len(regs.frame_clocks)
    left, was_left = unsigned(width, frame_at_reset), unsigned(width)
    is_due, reloaded, takes_rest, is_overlong = flag(), unsigned(2), flag(), flag()
    period, code = unsigned(width, period_at_reset), unsigned(8, duty_at_reset)
    late_code = unsigned(8, duty_at_reset)
    reset_to(pins.backlight_code, duty_at_reset)

    @always_seq(clock.edge, clock.rst_n)
    def keep_time() -> None:
        is_overlong.next = left > regs.frame_clocks and not (first or is_due or is_overlong)
        is_due.next = (left == 2 or is_overlong) and not (first or is_due)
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
        pins.backlight_code.next = 0 if dark else late_code

    lit = flag()
    guard = Bundle(dark=dark, frame=regs.frame_clocks, frame_starts=part(reloaded, 1))
    pwm(clock, period, code, guard, lit, period_at_reset, duty_at_reset)
    wire(pins.pwm, inverted_if(inverted, lit))
    delay(clock, first, pins.frame_sync, 5, reset=True, name="sync_delay")
    return instances()
