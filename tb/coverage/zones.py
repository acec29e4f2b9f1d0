"""Cover points on zone dimming, from levels and pixels that the scoreboards have checked."""

import numpy as np

from models.zones.field import levels_of
from tb.coverage.group import Group
from tb.coverage.seen import Seen
from tcon_spec.zones.solver import LOWEST_DRIVES
from tcon_spec.zones.spread import FULL_LEVEL

_zones = Group(
    "zones",
    needs=["zones"],
    level=("floor", "between", "full"),
    move=("rise", "fall", "none"),
    sub_pixel=("raised", "clipped", "left alone"),
    source=("solver", "fast path"),
    lag={2: (), 0: ["frame_buffer"]},
)


def sample_zones(seen: Seen) -> None:
    levels, output = seen.matched.levels, seen.observed.pixels
    if levels is None or seen.matched.compensation != "zones":
        return
    floor = levels_of(np.array(LOWEST_DRIVES[seen.settings.backlight.floor]))
    found = {
        ("level", "floor"): levels == floor,
        ("level", "between"): (levels > floor) & (levels < FULL_LEVEL),
        ("level", "full"): levels == FULL_LEVEL,
        ("sub_pixel", "raised"): (output > seen.source) & (output < 255),
        ("sub_pixel", "clipped"): (output == 255) & (seen.source < 250),
        ("sub_pixel", "left alone"): (output == seen.source) & (output > 0) & (output < 255),
    }
    before = seen.earlier[-1].matched if seen.earlier else None
    if before and before.levels is not None and before.compensation == "zones":
        found["move", "rise"] = levels > before.levels
        found["move", "fall"] = levels < before.levels
        if (solved := seen.matched.decision.solved) is not None:
            found["source", "solver"] = levels == levels_of(solved)
            found["source", "fast path"] = levels > levels_of(solved)
        found["move", "none"] = levels == before.levels
        # Only a cut shows which frame the levels came from.
        if (levels > before.levels).any():
            _zones.sample(lag=seen.design.lag)
    for (point, label), where in found.items():
        if where.any():
            _zones.sample(**{point: label})
