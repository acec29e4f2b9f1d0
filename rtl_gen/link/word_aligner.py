from myhdl import always, always_comb, always_seq, concat

from rtl_gen.hdl import Clock, Instances, Signal, flag, instances, module, part, unsigned
from rtl_gen.link.deserialiser import LAST_SLOT, SLOTS

CLOCK_WORDS = {"4:3": 0b1100011, "3:4": 0b1100001}
_LOCK_BITS = 3


@module
def word_aligner(
    clock: Clock,
    valid: Signal,
    clock_word: Signal,
    data_words: Signal,
    aligned: Signal,
    locked: Signal,
    pattern: int,
) -> Instances:
    """Finds one link's word boundary, by slipping a bit at a time until the clock pattern matches.

    It locks on the ninth consecutive match, within 25 clocks of a valid signal. `locked` falls on
    the first mismatch, and the search restarts. Latency: 1 clock.
    """
    offset, marker = unsigned(3), unsigned(SLOTS)
    history = unsigned(2)  # an aligned word is made from two raw ones
    good, slipped = flag(), flag()
    run = unsigned(_LOCK_BITS + 1)

    lane_shifter(clock, offset, clock_word, marker, name="clock_shifter")
    for low in range(0, len(aligned), SLOTS):
        lane_shifter(clock, offset, part(data_words, low, SLOTS), part(aligned, low, SLOTS))

    # `marker` is the clock lane's word, which is the pattern only at the right offset.
    @always_comb
    def judge() -> None:
        good.next = history == 3 and marker == pattern

    @always_comb
    def report() -> None:
        locked.next = good and run[_LOCK_BITS]

    @always_seq(clock.edge, clock.rst_n)
    def search() -> None:
        history.next = concat(history[0], valid)
        slipped.next = not good and not slipped
        if good:
            if not run[_LOCK_BITS]:
                run.next = run + 1
        else:
            run.next = 0
        if not good and not slipped:  # a slip takes a clock to show
            if offset == LAST_SLOT:
                offset.next = 0
            else:
                offset.next = offset + 1

    return instances()


@module
def lane_shifter(clock: Clock, offset: Signal, word: Signal, aligned: Signal) -> Instances:
    """The seven bits of a lane that end `offset` bits before `word` does. Latency: 1 clock."""
    earlier = unsigned(SLOTS - 1)

    @always(clock.edge)
    def shift() -> None:
        earlier.next = word[6:]
        if offset == 0:
            aligned.next = word
        elif offset == 1:
            aligned.next = concat(earlier[1:], word[7:1])
        elif offset == 2:
            aligned.next = concat(earlier[2:], word[7:2])
        elif offset == 3:
            aligned.next = concat(earlier[3:], word[7:3])
        elif offset == 4:
            aligned.next = concat(earlier[4:], word[7:4])
        elif offset == 5:
            aligned.next = concat(earlier[5:], word[7:5])
        else:
            aligned.next = concat(earlier, word[6])

    return instances()
