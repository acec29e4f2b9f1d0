"""The `regions` policy of CN100435202C."""

import math

from models.pixels import GREYS, Integers
from models.rounding import share_of
from tcon_spec.settings import Backlight

LOW, MIDDLE, HIGH = range(3)


def mode_of(histogram: Integers) -> int:
    return 255 - int(histogram[::-1].argmax())


def mean_of(histogram: Integers) -> int:
    return int(histogram @ GREYS) // int(histogram.sum())


def feature_of(histogram: Integers, backlight: Backlight) -> int:
    """F: the grey level that characterises the frame."""
    use_mode = backlight.statistic == "mode"
    if backlight.statistic == "auto":
        needed = math.ceil(share_of(backlight.mode_share, int(histogram.sum())))
        use_mode = histogram.max() >= needed
    return mode_of(histogram) if use_mode else mean_of(histogram)


def region_of(feature: int, boundaries: tuple[int, ...]) -> int | None:
    """LOW, MIDDLE or HIGH of five regions; None in the two between them."""
    low_top, middle_foot, middle_top, high_foot = boundaries
    if feature < low_top:
        return LOW
    if middle_foot < feature < middle_top:
        return MIDDLE
    return HIGH if feature > high_foot else None


class Regions:
    def __init__(self) -> None:
        self.level = 255
        self.flag = False

    def target(self, feature: int, backlight: Backlight) -> int:
        region = region_of(feature, backlight.boundaries)
        flag = self.flag if region is None else region == MIDDLE
        if backlight.hold == "none":
            _, foot, top, _ = backlight.boundaries
            region = LOW if feature < foot else HIGH if feature > top else MIDDLE
        elif backlight.hold == "flag" and flag == self.flag:
            region = None
        self.flag = flag
        if region is not None:
            self.level = backlight.levels[region]
        return max(backlight.floor, self.level)
