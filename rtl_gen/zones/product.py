from myhdl import always

from rtl_gen.hdl import (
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


@module(variant=lambda left, right, **_: f"{len(left)}x{len(right)}")
def zone_product(
    clock: Clock, left: Signal, right: Signal, product: Signal, low: int = 0
) -> Instances:
    """An unsigned multiplier. `product` may omit the low bits of the result.

    Its operand and result registers have no reset or enable, so that an FPGA placer can keep them
    beside the DSP block. Latency: 2 clocks.
    """
    near_left, near_right = unsigned(len(left)), unsigned(len(right))
    result = unsigned(low + len(product))
    wire(product, part(result, low, len(product)))
    if low:
        ignore_bits(result, low)

    @always(clock.edge)
    def multiply() -> None:
        near_left.next = left
        near_right.next = right
        result.next = near_left * near_right

    return instances()
