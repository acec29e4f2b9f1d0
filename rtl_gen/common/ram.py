from myhdl import always

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned


class WritePort(Bundle):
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
    words = [unsigned(len(write.data)) for _ in range(depth or 1 << len(write.address))]

    @always(clock.edge)
    def access() -> None:
        if write.enable:
            words[write.address].next = write.data
        if read_enable:
            read_data.next = words[read_address]

    return instances()
