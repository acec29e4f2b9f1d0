from hypothesis import given
from hypothesis import strategies as st

from models.polarity import Polarity
from tb.catalog import small

DESIGN = small("bypass", panel={"dc_balance": True})
FRAME = DESIGN.raster.frame_clocks


def held(lengths):
    """Each frame's sign, and the sum of sign times length after it."""
    polarity, total = Polarity(), 0
    for clocks in lengths:
        polarity.start(polarity.margin(DESIGN) > 0)
        polarity.hold(clocks, DESIGN)
        sign = 1 if polarity.is_odd else -1
        total += sign * clocks
        yield sign, total


@given(st.lists(st.integers(FRAME // 2, 7 * FRAME), min_size=1, max_size=6))
def test_no_cycle_of_lengths_leads_by_more_than_half_a_frame_and_the_longest(cycle):
    assert max(abs(total) for _, total in held(cycle * 40)) <= FRAME // 2 + max(cycle)


@given(st.integers(1, 7 * FRAME))
def test_frames_of_one_length_take_turns(clocks):
    assert [sign for sign, _ in held([clocks] * 8)] == [-1, 1] * 4
