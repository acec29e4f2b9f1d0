from myhdl import always_comb

from rtl_gen.hdl import Instances, Signal, flag, instances, module


@module
def inverter(level: Signal, inverse: Signal) -> Instances:
    """For a signal that is active low outside. Latency: none."""

    @always_comb
    def invert() -> None:
        inverse.next = not level

    return instances()


def inverted_if(is_active_low: bool, level: Signal) -> Signal:
    if not is_active_low:
        return level
    inverse = flag()
    inverter(level, inverse)
    return inverse
