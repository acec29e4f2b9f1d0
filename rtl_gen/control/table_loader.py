from myhdl import always, always_seq

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import RamPort
from rtl_gen.common.rom import rom
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    bits_for,
    flag,
    instances,
    module,
    reset_to,
    unsigned,
)


class Table(Bundle):
    """The write port of a table's RAMs. An address is the entry's index, then the bank."""

    def __init__(self, entries: int, entry_bits: int) -> None:
        self.write = RamPort(bits_for(entries - 1) + 1, entry_bits)
        self.bank = flag()  # the active bank
        self.changed = flag()


@module
def table_loader(
    clock: Clock,
    request: Signal,
    index: Signal,
    data: Signal,
    take: Signal,
    discard: Signal,
    table: Table,
    loading: Signal,
    incomplete: Signal,
    words: tuple[int, ...],
    rom_name: str,
) -> Instances:
    """Fills a table's inactive bank: from ROM after reset, and then from the bus.

    A commit (`take`) swaps the banks if every entry was written in order from the first, and pulses
    `incomplete` if only some were. Latency: 2 clocks; one clock per entry from the ROM.
    """
    index_bits, last = len(index), len(words) - 1
    rom_index, rom_data, reading, has_read = (
        unsigned(index_bits),
        unsigned(len(data)),
        flag(1),
        flag(),
    )
    late_index, late_data, has_word = unsigned(index_bits), unsigned(len(data)), flag()
    rom(clock, reading, rom_index, rom_data, words, variant=rom_name)
    delay(clock, rom_index, late_index, 2, name="index_delay")
    delay(clock, rom_data, late_data, 1, name="rom_register")
    expected, in_order, is_touched, is_complete = unsigned(index_bits), flag(), flag(), flag(1)
    reset_to(loading, 1)

    @always(clock.edge)
    def fill() -> None:
        table.write.enable.next = has_word or request
        table.write.address.next[0] = not table.bank
        table.write.address.next[index_bits + 1 : 1] = late_index if has_word else index
        table.write.data.next = late_data if has_word else data

    @always_seq(clock.edge, clock.rst_n)
    def boot() -> None:
        if reading:
            rom_index.next = rom_index + 1
            reading.next = rom_index != last
        has_read.next = reading
        has_word.next = has_read
        loading.next = reading

    # The banks swap only if every entry was written, in order from the first.
    @always_seq(clock.edge, clock.rst_n)
    def track() -> None:
        table.changed.next = 0
        incomplete.next = 0
        if request:
            expected.next = index + 1
            in_order.next = index == 0 or (in_order and index == expected)
            is_complete.next = in_order and index == expected and index == last
            is_touched.next = 1
        elif discard or (take and is_complete):
            table.bank.next = table.bank == discard
            table.changed.next = not discard
            in_order.next = 0
            is_complete.next = 0
            is_touched.next = 0
        elif take:
            incomplete.next = is_touched

    return instances()
