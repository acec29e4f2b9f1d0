from myhdl import always, always_seq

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


def pin_duty_at_reset(floor: int, brightness: int) -> int:
    return max(floor, brightness) if brightness else 0


@module
def brightness(
    clock: Clock, regs: Bundle, take: Signal, duty: Signal, pin_duty: Signal, at_reset: int
) -> Instances:
    """Scales the duty by the user's brightness, and clamps it to the floor. Brightness 0 is off.

    The inputs must be stable for 3 clocks before `take`. Latency: 1 clock from `take`.
    """
    product, rounded, scaled = unsigned(16), unsigned(16), unsigned(16)
    reset_to(pin_duty, at_reset)
    ignore_bits(scaled, 8)

    @always(clock.edge)
    def scale() -> None:
        product.next = duty * regs.backlight_brightness
        rounded.next = product + 128
        scaled.next = rounded + rounded[16:8]  # its top byte is the product over 255

    # A brightness of 0 turns the light off, whatever the floor.
    @always_seq(clock.edge, clock.rst_n)
    def limit() -> None:
        if take:
            if regs.backlight_brightness == 0:
                pin_duty.next = 0
            elif scaled[16:8] < regs.backlight_floor:
                pin_duty.next = regs.backlight_floor
            else:
                pin_duty.next = scaled[16:8]

    return instances()
