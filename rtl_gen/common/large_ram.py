"""A RAM too deep for a single-cycle read on an FPGA, built from smaller pipelined RAMs."""

from myhdl import always, always_comb, always_seq

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import FAR_READ_STAGES, RamPort, look_up, ram
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    bits_for,
    flag,
    instances,
    module,
    unsigned,
)

LARGE_RAM_LATENCY = 5
# FPGA block RAM implements each power-of-two depth in this range with no output multiplexer.
_SHALLOWEST, _DEEPEST = 1 << 10, 1 << 14


def _depths(depth: int) -> list[int]:
    """Deepest first, so that each piece is aligned to its own address range."""
    depths = []
    while depth > _SHALLOWEST:
        depths.append(min(1 << depth.bit_length() - 1, _DEEPEST))
        depth -= depths[-1]
    return [*depths, max(depth, 2)] if depth else depths


@module(variant=lambda first, **_: str(first))
def large_ram_piece(
    clock: Clock, write: Bundle, address: Signal, data: Signal, first: int, depth: int
) -> Instances:
    """The words from `first` on. `data` is 0 for any other address. Latency: 4 clocks."""
    low, top = bits_for(depth - 1), len(address)
    number = first >> low
    near, read_address = RamPort(low, len(data)), unsigned(low)
    is_written, is_read, reads, has_word = flag(), flag(), flag(), flag()
    word, late_word = unsigned(len(data)), unsigned(len(data))
    ram(clock, near, reads, read_address, word, depth)
    delay(clock, word, late_word, FAR_READ_STAGES, name="word_delay")
    delay(clock, reads, has_word, 1 + FAR_READ_STAGES, name="read_delay")

    @always_comb
    def decode() -> None:
        is_written.next = write.enable and write.address[top:low] == number
        is_read.next = address[top:low] == number

    @always_seq(clock.edge, clock.rst_n)
    def enable() -> None:
        near.enable.next = is_written

    @always(clock.edge)
    def access() -> None:
        if is_written:
            near.address.next = write.address[low:]
            near.data.next = write.data
        if is_read:
            read_address.next = address[low:]
        reads.next = is_read

    @always_comb
    def answer() -> None:
        data.next = late_word if has_word else 0

    return instances()


@module
def large_ram_merge(first: Signal, second: Signal, either: Signal) -> Instances:
    """Combines the outputs of the pieces. Latency: none."""

    @always_comb
    def merge() -> None:
        either.next = first | second

    return instances()


@module
def large_ram(clock: Clock, write: Bundle, address: Signal, data: Signal, depth: int) -> Instances:
    """Reads the word at `address`, under the same rules as `ram`. Latency: 5 clocks."""
    depths, word = _depths(depth), unsigned(len(data))
    if len(depths) == 1:
        near_address = unsigned(len(address))
        delay(clock, address, near_address, 1, name="address_register")
        look_up(clock, write, near_address, word, "words", depth, FAR_READ_STAGES)
    else:
        words = [unsigned(len(data)) for _ in depths]
        merged = [words[0], *(unsigned(len(data)) for _ in depths[2:]), word]
        for index, size in enumerate(depths):
            first = sum(depths[:index])
            large_ram_piece(clock, write, address, words[index], first, size, name="piece")
            if index:
                large_ram_merge(merged[index - 1], words[index], merged[index], name="merge")
    delay(clock, word, data, 1, name="data_register")
    return instances()
