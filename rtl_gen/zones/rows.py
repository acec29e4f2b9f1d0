from myhdl import always, always_comb, always_seq, concat

from rtl_gen.common.delay import delay
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    bits_for,
    flag,
    ignore_bits,
    instances,
    module,
    part,
    unsigned,
    wire,
)
from rtl_gen.zones.axis import (
    FIELD,
    RESCALE_LATENCY,
    SUM_WIDTH,
    cell_signal,
    scale_signal,
    zone_rescale,
    zone_scale,
    zone_weights,
)
from rtl_gen.zones.grid import address_bits
from rtl_gen.zones.product import zone_product
from tcon_spec.settings import Zones
from tcon_spec.zones.weights import WEIGHT_BITS, axis_of


@module
def zone_rows(
    clock: Clock,
    start: Signal,
    place: Signal,
    address: Signal,
    level: Signal,
    windows: Bundle,
    busy: Signal,
    zones: Zones,
    level_latency: int,
) -> Instances:
    """Blends the rows of LEDs for one line, one product per clock.

    Each column's light is shifted into a window of neighbouring columns, which is written at the
    index of its last column, plus one. `place` must be stable from 2 clocks after `start`. Latency:
    a clock for each tap of each column, plus `level_latency` + 15.
    """
    across, down = axis_of(zones, zones.columns), axis_of(zones, zones.rows)
    row_bits, column_bits = address_bits(zones)
    columns, rows, taps = zones.columns, zones.rows, down.taps
    final_tap, final_column, windows_due = (
        taps - 1,
        columns + across.reach - 1,
        columns + across.reach,
    )
    last_tap, weights, scale = cell_signal(down), unsigned(FIELD * taps), scale_signal(down)
    has_place = flag()
    delay(clock, start, has_place, 2, reset=True, name="start_delay")
    zone_weights(clock, has_place, place, last_tap, weights, down)
    zone_scale(clock, has_place, place, scale, down)

    # A negative row wraps around, so it also compares as beyond the last row.
    row = unsigned(len(last_tap) + 1)
    go, running, tap, column = flag(), flag(), unsigned(bits_for(final_tap)), cell_signal(across)
    is_led, is_final = flag(), flag()
    delay(clock, has_place, go, 1, reset=True, name="place_delay")

    @always_seq(clock.edge, clock.rst_n)
    def count() -> None:
        if go or tap == final_tap:
            tap.next = 0
            row.next = last_tap - taps
        elif running:
            tap.next = tap + 1
            row.next = row + 1
        if go:
            running.next = 1
            column.next = 0
        elif tap == final_tap:
            running.next = column != final_column
            column.next = column + 1
        is_led.next = row < rows and column < columns
        is_final.next = tap == final_tap
        address.next = concat(row[row_bits:], column[column_bits:])

    late_tap, has_level, is_summed, has_light = unsigned(len(tap)), flag(), flag(), flag()
    delay(clock, tap, late_tap, level_latency, name="tap_delay")
    delay(clock, is_led, has_level, level_latency, name="led_delay")
    delay(clock, is_final, is_summed, level_latency + 3, reset=True, name="sum_delay")
    delay(clock, is_summed, has_light, RESCALE_LATENCY, reset=True, name="light_delay")
    chosen, weight, counted = unsigned(len(weights)), unsigned(FIELD), unsigned(FIELD)
    sum_width = WEIGHT_BITS + FIELD
    product, total, light = unsigned(sum_width), unsigned(sum_width), unsigned(FIELD)
    begins, is_first = flag(), flag()
    delay(clock, go, begins, level_latency + 4, name="first_delay")
    ignore_bits(chosen, len(chosen) - FIELD, FIELD)
    zone_product(clock, weight, counted, product)
    zone_rescale(clock, part(total, WEIGHT_BITS - 1, SUM_WIDTH), scale, light)

    @always_comb
    def choose() -> None:
        chosen.next = weights >> concat(late_tap, "0000")
        counted.next = level if has_level else 0
        is_first.next = begins or is_summed

    @always(clock.edge)
    def accumulate() -> None:
        weight.next = chosen[FIELD:]
        total.next = product if is_first else total + product

    window, filled, top = unsigned(FIELD * across.taps), cell_signal(across), FIELD * across.taps
    wire(windows.data, window)
    wire(windows.address, filled)

    @always(clock.edge)
    def slide() -> None:
        if begins:
            window.next = 0
            filled.next = 0
        elif has_light:
            window.next = concat(light, window[top:FIELD])
            filled.next = filled + 1

    @always_seq(clock.edge, clock.rst_n)
    def finish() -> None:
        windows.enable.next = has_light
        if start:
            busy.next = 1
        elif windows.enable and filled == windows_due:
            busy.next = 0

    return instances()
