from myhdl import always_comb, always_seq, concat

from rtl_gen.common.ram import RamPort, ram
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    bits_for,
    flag,
    instances,
    module,
    part,
    unsigned,
    wire,
)

_DEEPEST_WHOLE = 1024


class Beat(Bundle):
    """One beat of a stream. It is transferred when `valid` and `ready` are both high."""

    def __init__(self, pixel_bits: int) -> None:
        self.valid = flag()
        self.ready = flag()
        self.first = flag()  # of a frame
        self.last = flag()  # of a line
        self.pixels = unsigned(pixel_bits)


@module(variant=lambda depth, **_: str(depth))
def axis_store(
    clock: Clock,
    write: Bundle,
    reading: Signal,
    address: Signal,
    taking: Signal,
    front: Signal,
    depth: int,
) -> Instances:
    """A RAM with an output register. Latency: 2 clocks."""
    word = unsigned(len(front))
    ram(clock, write, reading, address, word, depth)

    @always_seq(clock.edge, clock.rst_n)
    def take() -> None:
        if taking:
            front.next = word

    return instances()


@module(variant=lambda depth, **_: str(depth))
def axis_split_store(
    clock: Clock,
    write: Bundle,
    reading: Signal,
    address: Signal,
    taking: Signal,
    front: Signal,
    depth: int,
) -> Instances:
    """A RAM with an output register, split in two to meet timing on an FPGA.

    A deep RAM's output multiplexer is too slow before the register, so it is placed after it.
    Latency: 2 clocks.
    """
    top = len(address) - 1
    fronts = [unsigned(len(front)) for _ in range(2)]
    writes, reads, is_upper, was_upper = unsigned(2), unsigned(2), flag(), flag()
    for index, size in enumerate((1 << top, max(2, depth - (1 << top)))):
        bits = bits_for(size - 1)
        port = Bundle(
            enable=part(writes, index), address=part(write.address, 0, bits), data=write.data
        )
        place = part(address, 0, bits)
        axis_store(clock, port, part(reads, index), place, taking, fronts[index], size, name="part")
    lower, upper = fronts

    @always_comb
    def choose() -> None:
        writes.next = concat(
            write.enable and write.address[top], write.enable and not write.address[top]
        )
        reads.next = concat(reading and address[top], reading and not address[top])
        front.next = upper if was_upper else lower

    @always_seq(clock.edge, clock.rst_n)
    def follow() -> None:
        if reading:
            is_upper.next = address[top]
        if taking:
            was_upper.next = is_upper

    return instances()


@module(variant=lambda depth, **_: str(depth))
def axis_fifo(clock: Clock, tail: Beat, head: Beat, level: Signal, depth: int) -> Instances:
    """A synchronous FIFO of beats. `tail_valid` pushes one, and must be low when `level` is
    `depth`.

    `level` excludes the two beats nearest the head. Latency: 3 clocks.
    """
    width = len(tail.pixels)
    write = RamPort(bits_for(depth - 1), width + 2)
    read_address, front = unsigned(len(write.address)), unsigned(width + 2)
    advance, reading, fetched, taking, has_stored = (flag() for _ in range(5))
    top = depth - 1

    wire(write.enable, tail.valid)
    wire(write.data, tail.first, tail.last, tail.pixels)
    store = axis_split_store if depth > _DEEPEST_WHOLE else axis_store
    store(clock, write, reading, read_address, taking, front, depth, name="store")
    wire(head.first, part(front, width + 1))
    wire(head.last, part(front, width))
    wire(head.pixels, part(front, 0, width))

    @always_comb
    def flow() -> None:
        advance.next = head.ready or not head.valid
        reading.next = has_stored and (head.ready or not head.valid or not fetched)
        taking.next = fetched and (head.ready or not head.valid)

    # Two beats wait beyond the RAM: one in its output register, and one at the head.
    @always_seq(clock.edge, clock.rst_n)
    def count() -> None:
        if tail.valid:
            write.address.next = 0 if write.address == top else write.address + 1
        if reading:
            read_address.next = 0 if read_address == top else read_address + 1
        if tail.valid and not reading:
            level.next = level + 1
            has_stored.next = 1
        elif reading and not tail.valid:
            level.next = level - 1
            has_stored.next = level != 1
        fetched.next = reading or (fetched and not advance)
        if advance:
            head.valid.next = fetched

    return instances()
