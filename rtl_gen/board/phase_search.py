from myhdl import always_comb, always_seq

from rtl_gen.hdl import Bundle, Clock, Instances, bits_for, flag, instances, module, unsigned


@module
def phase_search(clock: Clock, search: Bundle, steps_in_bit: int) -> Instances:
    """Sweeps the sampling phase over two bit times, then moves to the centre of the widest eye.

    `search_tick` ends the trial of a phase, with the result in `search_slipped`. `search_step`
    requests the next phase. The search fails if no phase was clean, or if none slipped within a bit
    time. It restarts after `search_run` has been low. Latency: two to three bits' worth of ticks.
    """
    last, sweep, least = steps_in_bit - 1, 2 * steps_in_bit + 2, steps_in_bit // 8
    phase, middle, chosen = (unsigned(bits_for(last)) for _ in range(3))
    tried, clean, widest = (unsigned(bits_for(sweep)) for _ in range(3))
    has_arrived, is_sound = flag(), flag()

    @always_comb
    def judge() -> None:
        has_arrived.next = tried == sweep and phase == chosen
        is_sound.next = widest >= least and widest <= last

    @always_seq(clock.edge, clock.rst_n)
    def move() -> None:
        search.step.next = search.run and search.tick and not has_arrived
        search.found.next = search.tick and has_arrived and is_sound
        search.failed.next = search.tick and has_arrived and not is_sound
        if search.step:
            phase.next = 0 if phase == last else phase + 1

    @always_seq(clock.edge, clock.rst_n)
    def measure() -> None:
        if not search.run:
            tried.next = 0
            clean.next = 0
            widest.next = 0
        elif search.tick and tried != sweep:
            tried.next = tried + 1
            if search.slipped or tried == 0:
                clean.next = 0
                middle.next = phase
            else:
                clean.next = clean + 1
                if clean[0]:
                    middle.next = 0 if middle == last else middle + 1
            if clean > widest:
                widest.next = clean
                chosen.next = middle

    return instances()
