from collections.abc import Callable

from myhdl import always_comb

from rtl_gen.common.inverter import inverted_if
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    constant,
    flag,
    instances,
    module,
    part,
    unread,
    unsigned,
    wire,
)
from rtl_gen.link.deserialiser import SLOTS, deserialiser
from rtl_gen.link.deskew import deskew
from rtl_gen.link.lvds_layout import (
    CLOCK_LANE,
    DE,
    HS,
    LANES,
    SPARE,
    VS,
    color_positions,
    word_bit,
)
from rtl_gen.link.word_aligner import CLOCK_WORDS, word_aligner
from tcon_spec.settings import Video


@module
def lvds_receiver(
    clock: Clock,
    bit_clk: Signal,
    lanes: Signal,
    received: Bundle,
    video: Video,
    gather: Callable[..., object] = deserialiser,
) -> Instances:
    """The 7:1 LVDS receiver: serial lanes to parallel video, one pixel per link on every clock.

    The mapping, slot order, polarities, clock pattern and link order are hard-wired. `received_de`
    is active high, and low while `received_locked` is low; the pixels are valid only with DE. The
    syncs come from the link with the first pixel, and are valid only while locked.

    Latency: 3 clocks after the deserialiser.
    """
    count = video.links
    data_lanes = 3 if video.mapping == "jeida-18" else 4
    words, valid = unsigned(SLOTS * LANES * count), flag()
    links = Bundle(
        de=unsigned(count),
        hs=flag(),
        vs=flag(),
        pixels=unsigned(24 * count),
        locked=unsigned(count),
    )
    aligned = [unsigned(SLOTS * data_lanes) for _ in range(count)]

    gather(clock, bit_clk, lanes, words, valid)

    upright = words
    if video.inverted_lanes:
        upright, inverted = unsigned(len(words)), unsigned(len(words))
        mask = sum((1 << SLOTS) - 1 << SLOTS * lane for lane in set(video.inverted_lanes))
        wire(inverted, constant(mask, len(words)))

        @always_comb
        def turn_over() -> None:
            upright.next = words ^ inverted

    ignored, pattern = [], CLOCK_WORDS[video.clock_pattern]
    for place, link in enumerate(video.link_order or range(count)):
        raw = part(upright, SLOTS * LANES * link, SLOTS * LANES)
        clock_word = part(raw, SLOTS * CLOCK_LANE, SLOTS)
        data_words = part(raw, 0, SLOTS * data_lanes)
        word_aligner(
            clock, valid, clock_word, data_words, aligned[place], part(links.locked, place), pattern
        )
        ignored += _unmap(video, aligned[place], links, place)
        if data_lanes < CLOCK_LANE:
            ignored.append(part(raw, SLOTS * data_lanes, SLOTS))
    spare = unsigned(sum(map(len, ignored)))
    wire(spare, *ignored)
    unread(spare)

    deskew(clock, links, received)
    return instances()


def _unmap(video: Video, aligned: Signal, links: Bundle, place: int) -> list[Signal]:
    """Wire one link's bits to pixel `place` of a clock. Returns the unused bits."""

    def bit(position: int) -> Signal:
        return part(aligned, word_bit(video, position))

    wire(part(links.pixels, 24 * place, 24), *map(bit, color_positions(video)))
    wire(part(links.de, place), inverted_if(video.de_active == "low", bit(DE)))
    ignored = [] if video.mapping == "jeida-18" else [bit(SPARE)]
    if place:
        return [*ignored, bit(HS), bit(VS)]
    wire(links.hs, bit(HS))
    wire(links.vs, bit(VS))
    return ignored
