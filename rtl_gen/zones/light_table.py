from myhdl import always, concat

from rtl_gen.common.ram import look_up, narrowed
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    ignore_bits,
    instances,
    module,
    part,
    unsigned,
    wire,
)

TABLE_LATENCY = 3


@module
def zone_bin(clock: Clock, light: Signal, index: Signal) -> Instances:
    """The table index of a light level. Dim light has the finest bins. Latency: 1 clock."""
    ignore_bits(light, 3)

    @always(clock.edge)
    def classify() -> None:
        if light[16:11] == 0:
            index.next = light[11:3]
        elif light[16:14] == 0:
            index.next = concat(True, light[14:6])
        else:
            index.next = concat(True, light[16:7])

    return instances()


def look_up_light(clock: Clock, table: Bundle, light: Signal, data: Signal, name: str) -> None:
    """`table` has a `write` port that carries only what is wanted of an entry, and a `bank`."""
    index, address = unsigned(10), unsigned(11)
    zone_bin(clock, light, index, name=f"{name}_bin")
    wire(address, index, table.bank)
    look_up(clock, table.write, address, data, name)


def column_of(table: Bundle, low: int, width: int) -> Bundle:
    """These bits of each entry."""
    return Bundle(write=narrowed(table.write, part(table.write.data, low, width)), bank=table.bank)
