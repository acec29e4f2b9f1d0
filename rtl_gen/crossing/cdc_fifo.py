from myhdl import always, always_comb, always_seq

from rtl_gen.crossing.cdc_sync import cdc_sync
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    instances,
    memory,
    module,
    parity,
    part,
    unsigned,
)


class FifoEnd(Bundle):
    """One side of a FIFO, with the status signals that its user needs.

    These are either the flags `full` (write side only) and `empty`, or `passed`: the other side's
    word count, modulo twice the depth, truncated to as many top bits as the signal has.
    """

    def __init__(self, width: int, **status: Signal) -> None:
        super().__init__(enable=flag(), data=unsigned(width), **status)


def _size(write: FifoEnd, depth: int, **_: object) -> str:
    return f"{depth}x{len(write.data)}"


@module(variant=_size)
def cdc_fifo(
    write_clock: Clock, read_clock: Clock, write: FifoEnd, read: FifoEnd, depth: int
) -> Instances:
    """An asynchronous FIFO with Gray-coded pointers.

    Do not write when full or read when empty; each side's status is conservative. Reset both sides
    together. `read_data` follows `read_enable` by a clock, and then holds.

    Latency: a word shows in `read_empty` after 2 read clocks, and in `read_passed` after 3.
    """
    bits = depth.bit_length()
    assert depth == 1 << bits - 1 >= 4, "the depth must be a power of two"
    write_address, read_address = unsigned(bits - 1), unsigned(bits - 1)
    write_gray, read_gray = unsigned(bits), unsigned(bits)

    gray_pointer(write_clock, write.enable, write_address, write_gray, name="write_pointer")
    gray_pointer(read_clock, read.enable, read_address, read_gray, name="read_pointer")
    cdc_ram(
        write_clock.clk,
        write.enable,
        write_address,
        write.data,
        read_clock.clk,
        read.enable,
        read_address,
        read.data,
    )
    read_seen = _watch(write_clock, read_gray, write, "read")
    write_seen = _watch(read_clock, write_gray, read, "write")

    if hasattr(write, "full"):
        lap = 3 << bits - 2  # in Gray code, one wrap ahead differs in the top two bits

        @always_comb
        def no_room() -> None:
            write.full.next = (write_gray ^ read_seen) == lap

    if hasattr(write, "empty"):

        @always_comb
        def all_read() -> None:
            write.empty.next = write_gray == read_seen

    if hasattr(read, "empty"):

        @always_comb
        def no_word() -> None:
            read.empty.next = read_gray == write_seen

    return instances()


def _watch(clock: Clock, gray: Signal, end: FifoEnd, other: str) -> Signal:
    """Synchronises the bits of the other side's pointer that `end` needs."""
    counts = hasattr(end, "passed")
    seen = unsigned(len(end.passed if counts else gray))
    top = part(gray, len(gray) - len(seen), len(seen))
    style = "async" if clock.rst_n.isasync else "sync"
    cdc_sync(clock, top, seen, name=f"{other}_sync", variant=f"{len(seen)}_{style}")
    if counts:
        gray_decoder(clock, seen, end.passed)
    return seen


def _pointer_kind(clock: Clock, gray: Signal, **_: object) -> str:
    return f"{len(gray)}_{'async' if clock.rst_n.isasync else 'sync'}"


@module(variant=_pointer_kind)
def gray_pointer(clock: Clock, step: Signal, address: Signal, gray: Signal) -> Instances:
    """Counts `step` in binary and, with one more bit, in Gray code. Latency: 1 clock."""
    bits = len(gray)
    ahead = unsigned(bits, 1)

    @always_seq(clock.edge, clock.rst_n)
    def count() -> None:
        if step:
            ahead.next = ahead + 1
            address.next = ahead[bits - 1 :]
            gray.next = ahead ^ (ahead >> 1)

    return instances()


@module(variant=_pointer_kind)
def gray_decoder(clock: Clock, gray: Signal, binary: Signal) -> Instances:
    """Gray code to binary. Latency: 1 clock."""
    bits = len(gray)
    decoded = unsigned(bits)
    parity(decoded, gray, [(1 << bits) - (1 << index) for index in range(bits)])

    @always_seq(clock.edge, clock.rst_n)
    def hold() -> None:
        binary.next = decoded

    return instances()


def _ram_size(write_address: Signal, write_data: Signal, **_: object) -> str:
    return f"{1 << len(write_address)}x{len(write_data)}"


@module(variant=_ram_size)
def cdc_ram(
    write_clk: Signal,
    write_enable: Signal,
    write_address: Signal,
    write_data: Signal,
    read_clk: Signal,
    read_enable: Signal,
    read_address: Signal,
    read_data: Signal,
) -> Instances:
    """A RAM with a write port and a read port on different clocks. A macro may replace it.

    `read_data` holds while `read_enable` is low. No word is read as it is written.
    Latency: 1 read clock.
    """
    words = memory(1 << len(write_address), len(write_data))

    @always(write_clk.posedge)
    def store() -> None:
        if write_enable:
            words[write_address].next = write_data

    @always(read_clk.posedge)
    def fetch() -> None:
        if read_enable:
            read_data.next = words[read_address]

    return instances()
