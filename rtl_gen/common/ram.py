from myhdl import always

from rtl_gen.common.delay import delay
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    constant,
    flag,
    instances,
    memory,
    module,
    unsigned,
)

# Block RAM leaves little of a clock for the wire to its register. Where the reader may be placed
# far away, a second register lets the first stay near the RAM.
FAR_READ_STAGES = 2


class RamPort(Bundle):
    def __init__(self, address_bits: int, data_bits: int) -> None:
        self.enable = flag()
        self.address = unsigned(address_bits)
        self.data = unsigned(data_bits)


def _size(write: Bundle, depth: int, **_: object) -> str:
    return f"{depth or 1 << len(write.address)}x{len(write.data)}"


@module(variant=_size)
def ram(
    clock: Clock,
    write: Bundle,
    read_enable: Signal,
    read_address: Signal,
    read_data: Signal,
    depth: int = 0,
) -> Instances:
    """A RAM with one write port and one read port. A macro may replace it.

    `read_data` holds while `read_enable` is low. No block uses a word that it reads while that
    word is being written, or before it has been written. Latency: 1 clock.
    """
    words = memory(depth or 1 << len(write.address), len(write.data))

    @always(clock.edge)
    def access() -> None:
        if write.enable:
            words[write.address].next = write.data
        if read_enable:
            read_data.next = words[read_address]

    return instances()


def look_up(
    clock: Clock,
    write: Bundle,
    address: Signal,
    data: Signal,
    name: str,
    depth: int = 0,
    stages: int = 1,
) -> None:
    """A RAM read on every clock, and the registers after it. Latency: 1 + `stages` clocks."""
    word = unsigned(len(write.data))
    ram(clock, write, constant(1), address, word, depth, name=name)
    delay(clock, word, data, stages, name=f"{name}_register")


def narrowed(write: Bundle, data: Signal) -> Bundle:
    """The same write port, carrying only `data`."""
    return Bundle(enable=write.enable, address=write.address, data=data)
