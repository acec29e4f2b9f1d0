from myhdl import always, always_comb, always_seq

from rtl_gen.crossing.cdc_sync import cdc_sync
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned

# `i2c_high` has room for 10 µs at the build's clock, so 1/128 of its range lasts 78 ns or more.
_RANGE_TO_SPIKE_BITS = 7


@module
def i2c_filter(clock: Clock, regs: Bundle, pins: Bundle, rising: Signal, seen: Bundle) -> Instances:
    """Synchronises SCL and SDA, and rejects spikes of up to 50 ns on them.

    A level is accepted after `i2c_high` / 4 + 1 consecutive samples; that count is capped to limit
    the delay on a slow bus. `seen_sda` is the last accepted level. `seen_scl` is unfiltered, so
    that the high time can start at the edge, and `seen_risen` confirms that SCL stayed high during
    `rising`. Latency: 2 clocks, plus the sample count.
    """
    bits = len(regs.i2c_high)
    cap_bits = max(1, bits - _RANGE_TO_SPIKE_BITS)
    longest, above_cap = (1 << cap_bits) - 1, cap_bits + 2
    capped_from = 1 << above_cap
    sda, sda_differs, sda_moves, scl_is_up = flag(), flag(), flag(), flag()
    level, extra = flag(1), unsigned(cap_bits + 1)

    cdc_sync(clock, pins.scl_in, seen.scl, idle=1, name="scl_sync")
    cdc_sync(clock, pins.sda_in, sda, idle=1, name="sda_sync")
    i2c_steady(clock, extra, scl_is_up, seen.risen, name="scl_steady")
    i2c_steady(clock, extra, sda_differs, sda_moves, name="sda_steady")

    @always(clock.edge)
    def size_window() -> None:
        if regs.i2c_high >= capped_from:
            extra.next = longest
        else:
            extra.next = regs.i2c_high[above_cap:2] - 1

    @always_comb
    def compare() -> None:
        scl_is_up.next = rising and seen.scl
        sda_differs.next = sda != level
        seen.sda.next = level

    @always_seq(clock.edge, clock.rst_n)
    def follow() -> None:
        if sda_moves:
            level.next = sda

    return instances()


@module
def i2c_steady(clock: Clock, extra: Signal, holds: Signal, lasted: Signal) -> Instances:
    """`lasted` pulses once `holds` has been high for `extra` + 2 clocks. Latency: none."""
    sign = len(extra) - 1
    left = unsigned(len(extra))

    @always(clock.edge)
    def count_down() -> None:
        if holds and not left[sign]:
            left.next = left - 1
        else:
            left.next = extra

    @always_comb
    def judge() -> None:
        lasted.next = holds and left[sign]

    return instances()
