"""When the LEDs take new levels: row by row behind the panel's scan, and dark with no picture."""

from myhdl import always_comb, always_seq, concat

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
from tcon_spec.zones.leds import row_counter_bits

BANK_BITS = 2


class Sweep(Bundle):
    """The LED rows above `rows` show the frame in `bank`, and the others the frame before it.

    A frame that was not dimmed has every LED at full level, whatever its bank holds.
    """

    def __init__(self, rows: int) -> None:
        self.bank = unsigned(BANK_BITS)
        self.rows = unsigned(row_counter_bits(rows))
        self.is_dimmed, self.was_dimmed = flag(), flag()


@module
def led_timer(clock: Clock, restart: Signal, clocks: Signal, is_due: Signal) -> Instances:
    """Pulses every `clocks` clocks, or every second clock if that is more.

    Latency: `clocks` from `restart`.
    """
    left = unsigned(len(clocks))

    @always_seq(clock.edge, clock.rst_n)
    def count() -> None:
        if restart or is_due:
            left.next = clocks
            is_due.next = 0
        else:
            left.next = left - 1
            is_due.next = left <= 2

    return instances()


@module
def led_scan(
    clock: Clock,
    regs: Bundle,
    first: Signal,
    shown: Bundle,
    next_bank: Signal,
    sweep: Bundle,
    has_moved: Signal,
    refresh: Signal,
    rows: int,
) -> Instances:
    """Sweeps each frame's levels down the LED rows, `led_delay` clocks after its `first` pixel.

    A frame that comes early starts the sweep that was waiting, and a new sweep completes the last.
    `next_bank` is free for the next frame's drive codes. `refresh` pulses once for each sweep, and
    every few frame times when there is none. Latency: 1 clock.
    """
    is_waiting, will_dim, has_waited, row_ends, begins, steps = (flag() for _ in range(6))
    most_rows = (1 << len(sweep.rows)) - 1
    reset_to(next_bank, 1)
    led_timer(clock, first, regs.led_delay_clocks, has_waited, name="delay_timer")
    led_timer(clock, begins, regs.led_row_clocks, row_ends, name="row_timer")

    @always_comb
    def decode() -> None:
        begins.next = is_waiting and (has_waited or first)

    @always_seq(clock.edge, clock.rst_n)
    def follow() -> None:
        steps.next = begins or row_ends
        has_moved.next = (steps and sweep.rows <= rows) or shown.rushed
        refresh.next = (steps and sweep.rows == rows) or (begins and sweep.rows < rows)
        if begins:
            is_waiting.next = 0
            sweep.bank.next = sweep.bank + 1
            sweep.rows.next = 1
            sweep.is_dimmed.next = will_dim
            sweep.was_dimmed.next = sweep.is_dimmed
        elif row_ends:
            sweep.rows.next = rows if sweep.rows == most_rows else sweep.rows + 1
        if first:
            is_waiting.next = 1
            will_dim.next = shown.active
            next_bank.next = next_bank + 1
        if shown.rushed:
            will_dim.next = 0
            sweep.is_dimmed.next = 0
            sweep.was_dimmed.next = 0

    return instances()


@module
def led_request(
    clock: Clock,
    regs: Bundle,
    adopt: Signal,
    has_moved: Signal,
    is_shown: Signal,
    is_lost: Signal,
    dark: Signal,
    scale: Signal,
    request: Signal,
) -> Instances:
    """Scales the levels by the brightness, and requests a transfer whenever they may have changed.

    The scale is 0 while `dark`, and from reset or `is_lost` until a complete frame `is_shown`.
    Latency: 2 clocks.
    """
    brightness, wanted, shown, has_picture = unsigned(8), unsigned(8), unsigned(8), flag()

    @always_comb
    def darken() -> None:
        wanted.next = brightness if has_picture and not dark else 0

    @always_seq(clock.edge, clock.rst_n)
    def watch() -> None:
        has_picture.next = is_shown or (has_picture and not is_lost)
        if adopt:
            brightness.next = regs.backlight_brightness
        shown.next = wanted
        scale.next = concat(shown, shown) + shown[7]  # the brightness times 65536 / 255
        request.next = has_moved or wanted != shown

    return instances()
