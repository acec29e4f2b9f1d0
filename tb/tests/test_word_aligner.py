"""The search for one link's word boundary, to the clock."""

from typing import Any

from numpy.random import Generator

from tb.catalog import block_test
from tb.domains import drive, reset, started
from tcon_spec.design import Design

_SLOTS, _CLOCK_WORDS = 7, {"4:3": 0b1100011, "3:4": 0b1100001}
_TRY_CLOCKS, _GOOD_WORDS, _MOST_CLOCKS = 2, 9, 25


def _cut_at(offset: int, design: Design) -> int:
    word = _CLOCK_WORDS[design.settings.video.clock_pattern]
    return (word << offset | word >> _SLOTS - offset) % (1 << _SLOTS)


@block_test("tcon_word_aligner", simulators=["icarus"])
async def test_each_boundary_gets_one_try_in_turn_and_nine_good_words_lock(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, waits = await started(dut, valid=1), []
    for offset in range(_SLOTS):
        drive(dut, clock_word=_cut_at(offset, design))
        await reset([clock])
        waits.append(await clock.until(dut.locked, within=_MOST_CLOCKS))
        await clock.tick(2 * _GOOD_WORDS)
        assert dut.locked.value
        drive(dut, valid=0)
        await clock.until(dut.locked, 0, within=1)
        drive(dut, valid=1)
        assert await clock.until(dut.locked, within=_MOST_CLOCKS) >= _GOOD_WORDS
    # The first try, at offset 0, comes before there are two words to join.
    assert waits == [tries * _TRY_CLOCKS + _GOOD_WORDS - 1 for tries in (7, 1, 2, 3, 4, 5, 6)]


@block_test("tcon_word_aligner", simulators=["icarus"])
async def test_the_first_word_after_a_gap_is_not_joined_to_an_invalid_one(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The search runs on through the gap, so one of the gaps ends at the right boundary."""
    clock, waits = await started(dut, valid=1, clock_word=_cut_at(0, design)), []
    await clock.until(dut.locked, within=_MOST_CLOCKS)
    for gap in range(1, 2 * _SLOTS * _TRY_CLOCKS):
        drive(dut, valid=0)
        await clock.tick(gap)
        drive(dut, valid=1)
        waits.append(await clock.until(dut.locked, within=_MOST_CLOCKS))
    assert min(waits) == 1 + _GOOD_WORDS
