from myhdl import always, always_seq

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, ignore_bits, instances, module, unsigned
from tcon_spec.design import MIN_PWM_CLOCKS

_LEAST_BLANKING = 4


@module
def timing_check(
    clock: Clock, regs: Bundle, cannot_scan: Signal, is_wrong: Signal, widest: int
) -> Instances:
    """Detects invalid values in the timing registers.

    `cannot_scan` covers the active size and the totals; no line may exceed `widest` clocks.
    `is_wrong` also covers VS and the PWM period. Latency: 3 clocks.
    """
    x_bits, frame_bits = len(regs.size_active), len(regs.frame_clocks)
    spare, faults = unsigned(x_bits + 1), unsigned(8)  # `spare` is the blanking, less one
    ignore_bits(regs.frame_clocks, 1)

    @always(clock.edge)
    def subtract() -> None:
        spare.next = regs.total_last_clock - regs.size_active

    # With any of the first four faults, no frame can be scanned.
    @always_seq(clock.edge, clock.rst_n)
    def judge() -> None:
        faults.next[0] = regs.size_active == 0 or regs.size_lines == 0
        faults.next[1] = spare[x_bits] or spare[x_bits:] < _LEAST_BLANKING - 1
        faults.next[2] = regs.size_lines >= regs.total_last_line
        faults.next[3] = regs.size_active > widest
        faults.next[4] = regs.vs_start > regs.total_last_line
        faults.next[5] = regs.vs_stop > regs.total_last_line
        faults.next[6] = regs.pwm_period < MIN_PWM_CLOCKS
        faults.next[7] = regs.pwm_period > regs.frame_clocks[frame_bits:1]
        cannot_scan.next = faults[4:] != 0
        is_wrong.next = faults != 0

    return instances()
