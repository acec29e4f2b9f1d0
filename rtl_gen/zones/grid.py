"""LED addresses, and the conversion from drive code to light level."""

from myhdl import always, always_comb

from rtl_gen.hdl import Clock, Instances, Signal, bits_for, instances, module, unsigned, wire
from tcon_spec.settings import Zones

LEVEL_LATENCY = 3


def address_bits(zones: Zones) -> tuple[int, int]:
    """An LED's address is its row, then its column."""
    return bits_for(zones.rows - 1), bits_for(zones.columns - 1)


def led_address(zones: Zones) -> Signal:
    return unsigned(sum(address_bits(zones)))


@module
def zone_cursor(
    clock: Clock, restart: Signal, advance: Signal, address: Signal, is_last: Signal, zones: Zones
) -> Instances:
    """Steps through the LEDs in raster order, and wraps to the first. Latency: 1 clock."""
    row_bits, column_bits = address_bits(zones)
    row, column = unsigned(row_bits), unsigned(column_bits)
    last_row, last_column = zones.rows - 1, zones.columns - 1

    @always_comb
    def compare() -> None:
        is_last.next = row == last_row and column == last_column

    @always(clock.edge)
    def walk() -> None:
        if restart or (advance and is_last):
            row.next = 0
            column.next = 0
        elif advance and column == last_column:
            row.next = row + 1
            column.next = 0
        elif advance:
            column.next = column + 1

    wire(address, row, column)
    return instances()


@module
def zone_level(clock: Clock, drive: Signal, level: Signal) -> Instances:
    """The light level of a drive code: drive * (drive + 2). Latency: 3 clocks."""
    near_drive, two_more, product = unsigned(8), unsigned(9), unsigned(16)

    @always(clock.edge)
    def multiply() -> None:
        near_drive.next = drive
        two_more.next = drive + 2
        product.next = near_drive * two_more
        level.next = product

    return instances()
