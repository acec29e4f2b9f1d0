from myhdl import always_comb

from rtl_gen.hdl import Instances, Signal, instances, is_bus_of_one, module


def _kind(source: Signal, level: int | Signal, **_: object) -> str:
    held = ("low", "high")[level] if isinstance(level, int) else "to_level"
    return f"{len(source)}_{'bus_' * is_bus_of_one(source)}{held}"


@module(variant=_kind)
def cdc_clamp(source: Signal, is_open: Signal, clamped: Signal, level: int | Signal) -> Instances:
    """An isolation cell for an output. `is_open` is from another domain, and acts asynchronously.

    No register may read the result. Latency: none.
    """

    @always_comb
    def isolate() -> None:
        clamped.next = source if is_open else level

    return instances()
