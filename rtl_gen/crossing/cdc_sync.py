from myhdl import always_seq

from rtl_gen.hdl import Clock, Instances, Signal, flag, instances, module, reset_to, unsigned


def _kind(source: Signal, idle: int, **_: object) -> str:
    width = [str(len(source))] if len(source) > 1 else []
    return "_".join(width + (["high"] if idle else []))


@module(variant=_kind)
def cdc_sync(clock: Clock, source: Signal, synced: Signal, idle: int = 0) -> Instances:
    """A two-flop synchroniser for a level or a Gray code.

    `source` must come directly from a register or a pad. Latency: 2 clocks.
    """
    meta = unsigned(len(source), idle) if len(source) > 1 else flag(idle)
    reset_to(synced, idle)

    @always_seq(clock.edge, clock.rst_n)
    def settle() -> None:
        meta.next = source
        synced.next = meta

    return instances()
