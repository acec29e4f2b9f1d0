from myhdl import always_comb, always_seq, concat

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned


@module
def line_event(
    clock: Clock, line: Bundle, position: Signal, allowed: Signal, now: Signal, late: Signal
) -> Instances:
    """Pulses `now` at a given position in each allowed line.

    If the line closes before that position, `late` pulses on the next clock instead. Latency: none.
    """
    has_come = flag()

    @always_comb
    def compare() -> None:
        now.next = allowed and line.x == position

    @always_seq(clock.edge, clock.rst_n)
    def remember() -> None:
        has_come.next = not line.ends and (has_come or now)
        late.next = line.closes and allowed and not (has_come or now)

    return instances()


@module
def line_pulse(
    clock: Clock,
    line: Bundle,
    start: Signal,
    stop: Signal,
    allowed: Signal,
    level: Signal,
    rises: Signal,
    misfit: Signal,
) -> Instances:
    """Drives a pulse from position `start` of an allowed line to the next `stop`.

    A pulse within one line also ends with the line, so that the next pulse has its own leading
    edge. If the line closes before `start`, a two-clock pulse is sent at once. `misfit` pulses
    after a line that truncated or moved its pulse. Latency: 1 clock.
    """
    in_order, within_line, is_cut, starts, stops, missed, was_lost, was_short = (
        flag() for _ in range(8)
    )
    is_owed, since_owed = flag(), unsigned(2)
    line_event(clock, line, start, allowed, starts, missed, name="start")

    @always_comb
    def compare() -> None:
        in_order.next = start < stop
        is_cut.next = line.ends and within_line
        stops.next = line.x == stop
        is_owed.next = missed or was_lost

    @always_comb
    def report() -> None:
        rises.next = is_owed or (starts and not is_cut)
        misfit.next = is_owed or was_short

    @always_seq(clock.edge, clock.rst_n)
    def switch() -> None:
        within_line.next = in_order
        was_lost.next = line.closes and within_line and starts
        was_short.next = line.closes and within_line and level and not stops
        # A late pulse that rises at `stop` would otherwise last the whole line.
        since_owed.next = concat(since_owed[0], is_owed and (within_line or stops))
        if rises:
            level.next = 1
        elif is_cut or stops or since_owed[1]:
            level.next = 0

    return instances()
