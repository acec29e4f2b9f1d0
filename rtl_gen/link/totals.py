from myhdl import always_seq

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, instances, module, unsigned


@module
def totals(clock: Clock, rise: Signal, in_gap: Signal, readings: Bundle) -> Instances:
    """Measures the source's horizontal and vertical totals.

    `rise` starts a line, and also a frame while `in_gap`. In vertical blanking, lines are counted
    at the period of the last two. Latency: 1 clock from the next frame's start.
    """
    x_bits, y_bits = len(readings.measured_total_clocks), len(readings.measured_total_lines)
    longest, most = (1 << x_bits) - 1, (1 << y_bits) - 1
    age, period, phase = unsigned(x_bits), unsigned(x_bits), unsigned(x_bits)
    rows, lines = unsigned(y_bits), unsigned(y_bits)

    # Blank lines have no DE, so they are counted by the period of the lines before them.
    @always_seq(clock.edge, clock.rst_n)
    def measure() -> None:
        if age != longest:
            age.next = age + 1
        phase.next = phase + 1
        if rise:
            age.next = 1
            phase.next = 1
            if in_gap:
                readings.measured_total_clocks.next = period
                readings.measured_total_lines.next = lines
                rows.next = 1
                lines.next = 1
            else:
                period.next = age
                if rows != most:
                    rows.next = rows + 1
                    lines.next = rows + 1
        elif phase == period:
            phase.next = 1
            if lines != most and period != 0:
                lines.next = lines + 1

    return instances()
