"""The target duties that each patent's policy allows for a picture."""

import math
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

import numpy as np

from models.pixels import Pixels
from models.regions import Regions, region_of
from models.rounding import share_of
from models.threshold import threshold_counts
from scoreboards.compliance.luma import Luma
from scoreboards.compliance.verdict import span
from tcon_spec import curves
from tcon_spec.settings import Settings

_CURVE_ERROR = 1 / 16  # of a duty code: a stored curve of twelve bits


class Allowed(NamedTuple):
    """What a policy may make of one picture."""

    outcomes: Callable[[Any], set[tuple[Hashable, int]]]  # from its memory to (memory, target)
    repeats: bool  # the target must equal the last, however the design rounds
    reason: str
    covers: dict[str, object]


class ThresholdPolicy:
    """Tracks the flags that must be set and those that may be, so it needs no other memory."""

    memory_at_reset = None

    def __init__(self, settings: Settings) -> None:
        self._backlight, self._duties = settings.backlight, 255 * curves.light(settings.panel)
        self._must = self._may = np.ones(256, bool)
        self._last_knee: int | bytes | None = None

    def allowed(self, picture: Pixels) -> Allowed:
        luma, was_set = Luma(picture), self._must
        low, high = threshold_counts(self._backlight, luma.low.size)
        self._must = (luma.fewest >= high) | (self._must & (luma.fewest > low))
        self._may = (luma.most >= high) | (self._may & (luma.most > low))
        counts, lumas = luma.colors
        certain = [*np.flatnonzero(self._must), *lumas[counts >= high]]
        knees = [int(g) for g in np.flatnonzero(self._may) if g >= max(certain, default=0)]
        knees += [] if certain else [255]
        targets = {
            min(255, max(self._backlight.floor, duty))
            for real in self._duties[knees]
            for duty in range(math.floor(real - _CURVE_ERROR), math.ceil(real + _CURVE_ERROR) + 1)
        }
        knee, last = knees[0] if len(knees) == 1 else picture.tobytes(), self._last_knee
        self._last_knee = knee
        reason = f"the highest flagged grey level is {span(min(knees), max(knees))}"
        covers: dict[str, object] = {"coloured picture": not luma.is_exact}
        if not self._may.any():
            reason, covers["no flag set"] = "no grey level is flagged", True
        elif luma.is_exact and isinstance(knee, int):
            count, above = luma.fewest[knee], slice(knee + 1, None)
            reason += f", with {count} pixels ({high} set a flag, {low} clear it)"
            just_set = count == high and not was_set[knee]
            covers |= {
                "count at the high threshold": just_set,
                "count one below the high threshold": high - 1 in luma.fewest[above],
                "count at the low threshold": low in luma.fewest[above][was_set[above]],
                "flag kept between the thresholds": count < high,
                "first pixel decides": just_set and luma.low[0, 0] == knee,
                "last pixel decides": just_set and luma.low[-1, -1] == knee,
                "duty at the floor": self._duties[knee] <= self._backlight.floor,
                "full duty": knee == 255,
            }
        return Allowed(lambda _: {(None, each) for each in targets}, knee == last, reason, covers)

    def memories_after_failure(self, duty: int) -> set[Hashable]:
        return {None}


class RegionPolicy:
    """Its memory is the level and the flag."""

    memory_at_reset = (255, False)

    def __init__(self, settings: Settings) -> None:
        self._backlight = settings.backlight
        self._last_region: int | None = None

    def allowed(self, picture: Pixels) -> Allowed:
        backlight, luma = self._backlight, Luma(picture)
        needed = math.ceil(share_of(backlight.mode_share, luma.low.size))
        needed_here = {"auto": needed, "mode": 0, "mean": luma.low.size + 1}[backlight.statistic]
        fullest = max(luma.fewest.max(), luma.colors[0].max())
        # A bin can be the mode if it can match every bin, and beat every brighter one.
        brighter = np.append(np.maximum.accumulate(luma.fewest[::-1])[-2::-1], 0)
        is_mode = (luma.most >= max(fullest, needed_here)) & (luma.most > brighter)
        modes = np.flatnonzero(is_mode).tolist()
        means = range(math.floor(luma.low.mean()), math.ceil(luma.high.mean()) + 1)
        features = {*modes, *(means if fullest < needed_here else ())}

        def outcomes(memory: tuple[int, bool]) -> set[tuple[Hashable, int]]:
            found: set[tuple[Hashable, int]] = set()
            for feature in features:
                regions = Regions()
                regions.level, regions.flag = memory
                target = regions.target(feature, backlight)
                found.add(((regions.level, regions.flag), target))
            return found

        statistic = "mean" if not modes else "mode" if fullest >= needed_here else "mode or mean"
        reason = f"the {statistic} is {span(min(features), max(features))}"
        covers: dict[str, object] = {"coloured picture": not luma.is_exact}
        if luma.is_exact:
            reason += f", and the fullest bin has {fullest} of {luma.low.size} pixels"
            covers["mode with exactly its share"] = fullest == needed
            covers["mode one pixel short of its share"] = fullest == needed - 1
        if luma.is_exact and len(features) == 1:
            (feature,) = features
            region = region_of(feature, backlight.boundaries)
            names = {0: "low region", 1: "middle region", 2: "high region", None: "holding region"}
            covers |= {
                names[region]: True,
                f"{statistic} decides": True,
                f"statistic on boundary {feature}": feature in backlight.boundaries,
                "tied mode": modes and np.sum(luma.fewest == fullest) > 1,
                "cut between the outer regions": {region, self._last_region} == {0, 2},
            }
            self._last_region = region
        return Allowed(outcomes, False, reason, covers)

    def memories_after_failure(self, duty: int) -> set[Hashable]:
        return {(duty, False), (duty, True)}
