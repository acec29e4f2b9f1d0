from myhdl import always_seq

from rtl_gen.common.delay import delay
from rtl_gen.crossing.cdc_sync import cdc_sync
from rtl_gen.hdl import Clock, Instances, Signal, flag, instances, module

_TO_INTERRUPT_CLOCKS = 4  # from `fault` to the register block's own interrupt


@module
def clock_alarm(
    ref_clock: Clock,
    clock: Clock,
    alive: Signal,
    supply: Signal,
    is_unmasked: Signal,
    fault: Signal,
    alarm: Signal,
) -> Instances:
    """Reports that `clk` stopped while the panel was powered.

    `alarm` is on `ref_clk`, and raises the interrupt without `clk`. When `clk` returns, `fault`
    sets the error bit, and `alarm` falls only after that bit has taken the interrupt over.

    Latency: 2 clocks of `ref_clk`.
    """
    has_stopped, may_alarm, is_noted, was_noted = flag(), flag(), flag(), flag()
    cdc_sync(ref_clock, is_unmasked, may_alarm, name="mask_sync")
    cdc_sync(clock, has_stopped, fault, name="stop_sync")
    delay(clock, fault, is_noted, _TO_INTERRUPT_CLOCKS, reset=True, name="note_delay")
    cdc_sync(ref_clock, is_noted, was_noted, name="note_sync")

    @always_seq(ref_clock.edge, ref_clock.rst_n)
    def remember() -> None:
        has_stopped.next = (has_stopped and not was_noted) if alive else (has_stopped or supply)
        alarm.next = has_stopped and may_alarm

    return instances()
