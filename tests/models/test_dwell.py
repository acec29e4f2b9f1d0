from hypothesis import given
from hypothesis import strategies as st

from models.dwell import Dwell

TARGETS = st.lists(st.integers(1, 255) | st.sampled_from([26, 200]), min_size=1, max_size=40)


def held(targets, frames):
    dwell = Dwell()
    return [dwell.held(target, frames) for target in targets]


def highest(targets, last, frames):
    return max(targets[max(0, last + 1 - frames) : last + 1])


@given(TARGETS, st.integers(1, 8))
def test_it_never_falls_sooner_than_the_dwell_allows_nor_twice_as_late(targets, frames):
    for index, value in enumerate(held(targets, frames)):
        assert highest(targets, index, frames) <= value <= highest(targets, index, 2 * frames - 1)


@given(TARGETS)
def test_a_dwell_of_0_changes_nothing(targets):
    assert held(targets, 0) == targets


def test_a_change_of_the_dwell_acts_on_the_run_under_way():
    for frames, expected in ((0, 10), (1, 10), (2, 90), (4, 90), (5, 200)):
        dwell = Dwell()
        assert [dwell.held(target, 60) for target in (200, 90, 20, 30)] == [200] * 4
        assert dwell.held(10, frames) == expected
