from myhdl import always_comb, always_seq

from rtl_gen.hdl import Clock, Instances, Signal, bits_for, instances, module, unsigned
from tcon_spec.parts import EEPROM_RETRIES


@module
def eeprom_tries(
    clock: Clock, unanswered: Signal, due: Signal, exhausted: Signal, power_up_clocks: int
) -> Instances:
    """Schedules EEPROM reads: one power-up time after reset, and after each failed attempt.

    `exhausted` pulses with the last attempt's `unanswered`. Latency: none.
    """
    sign = bits_for(power_up_clocks)
    left = unsigned(sign + 1, power_up_clocks)
    retries = unsigned(bits_for(EEPROM_RETRIES))

    @always_comb
    def judge() -> None:
        due.next = left[sign] and not unanswered
        exhausted.next = unanswered and retries == EEPROM_RETRIES

    @always_seq(clock.edge, clock.rst_n)
    def count_down() -> None:
        if unanswered:
            left.next = power_up_clocks
            retries.next = retries + 1
        elif not left[sign]:
            left.next = left - 1

    return instances()
