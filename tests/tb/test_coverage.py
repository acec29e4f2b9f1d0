from dataclasses import replace

import numpy as np
import pytest

from models.pipeline import run
from scoreboards.observed import Access, ObservedFrame, Wave
from tb import coverage
from tb.catalog import small
from tb.pictures import flat

SIZE = 16, 4
REGIONS = small("region-dimming", SIZE)


def observed(output):
    pins = {"pol": Wave.of([0]), "backlight_code": Wave.of([output.pin_duty])}
    return ObservedFrame(0, 0, 1 + 32 * np.arange(len(output.pixels)), output.pixels, pins)


def newly_hit(point, sample):
    before = coverage.hits()[point]
    sample()
    return {label for label, count in coverage.hits()[point].items() if count > before[label]}


def show(outputs):
    for output in outputs:
        coverage.sample_frame(REGIONS, observed(output), output)


def test_a_frame_counts_for_a_policy_only_once_its_decision_is_seen():
    first, second = run(REGIONS, [flat(SIZE, 64), flat(SIZE, 96)])
    assert newly_hit("regions.hold_x_feature", lambda: show([first])) == set()
    assert newly_hit("regions.hold_x_feature", lambda: show([second])) == {"region, b0"}


def test_a_cut_frame_counts_for_nothing():
    first, second = run(REGIONS, [flat(SIZE, 64)] * 2)
    cut = replace(first, pixels=first.pixels[:2])
    assert newly_hit("video.links", lambda: show([cut])) == set()
    assert newly_hit("regions.feature", lambda: show([second])) == set()


@pytest.mark.parametrize(
    ("refused", "aborted", "result"),
    [(False, False, "done"), (True, False, "refused"), (False, True, "aborted")],
)
def test_an_access_hits_one_bin_of_the_cross(refused, aborted, result):
    access = Access(0, 9, 0, True, 0, refused, aborted)
    hit = newly_hit("apb.direction_x_result", lambda: coverage.sample_event("access", access))
    assert hit == {f"write, {result}"}
