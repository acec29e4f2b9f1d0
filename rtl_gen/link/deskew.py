from myhdl import always, always_comb, always_seq

from rtl_gen.hdl import Bundle, Clock, Instances, Signal, instances, module, part, unsigned


@module
def deskew(clock: Clock, links: Bundle, received: Bundle) -> Instances:
    """Aligns links that are skewed by up to a word. `links_de` and `links_locked` have a bit per
    link.

    At the start of each line, the links whose DE rises first are delayed by a clock, so even the
    first line is correct. A larger skew gives short lines, which the core reports. DE is low unless
    every link is locked. Latency: 2 clocks from the earliest link.
    """
    count = len(links.de)
    every = (1 << count) - 1
    early, earlier_de = unsigned(count, every), unsigned(count)
    level_de = unsigned(count)

    for link in range(count):
        pixel, level = (part(pixels, 24 * link, 24) for pixels in (links.pixels, received.pixels))
        link_delay(clock, part(early, link), pixel, level)
    link_delay(clock, part(early, 0), links.hs, received.hs, name="hs_delay")
    link_delay(clock, part(early, 0), links.vs, received.vs, name="vs_delay")

    @always_comb
    def level_enables() -> None:
        level_de.next = (earlier_de & early) | (links.de & ~early)

    # The links whose DE rises first are the early ones, and are delayed by a word.
    @always_seq(clock.edge, clock.rst_n)
    def merge() -> None:
        received.locked.next = links.locked == every
        received.de.next = links.locked == every and level_de == every
        earlier_de.next = links.de & links.locked
        if earlier_de == 0 and (links.de & links.locked) != 0:
            early.next = links.de

    return instances()


@module(variant=lambda word, **_: str(len(word)))
def link_delay(clock: Clock, early: Signal, word: Signal, level: Signal) -> Instances:
    """Part of one link's word. Latency: 2 clocks if the link is `early`, else 1."""
    earlier = unsigned(len(word))

    @always(clock.edge)
    def choose() -> None:
        earlier.next = word
        if early:
            level.next = earlier
        else:
            level.next = word

    return instances()
