"""Cover points on the pixel path, up to colour correction."""

from functools import partial

import numpy as np

from models.oled_range import compress
from models.sharpen import sharpen
from tb.coverage.group import Group, built_with
from tb.coverage.output import pixels_per_clock
from tb.coverage.seen import Seen
from tb.needs import A_LEVEL_MAP, A_POLICY

_ENDS, _MIDDLE = (slice(0, 1), slice(-1, None)), slice(1, -1)
_PLACES = {
    f"{row_name} {column_name}": (rows, columns)
    for row_name, rows in zip(("top", "bottom", "middle"), (*_ENDS, _MIDDLE), strict=True)
    for column_name, columns in zip(("left", "right", "centre"), (*_ENDS, _MIDDLE), strict=True)
}
_TRIES = ("full strength", "first retry", "second retry", "third retry")
_PUSH_THAT_SURVIVES_THREE_HALVINGS = 16

_compensation = Group(
    "compensation",
    needs=[A_POLICY, A_LEVEL_MAP],
    kind={"luma": ["luma_gain"], "channel": ["channel_map"]},
    saturated=(False, True),
    crosses=[("kind", "saturated")],
)
_contrast = Group("contrast", needs=["contrast"], strength=range(17))
_oled = Group(
    "oled",
    needs=["oled_range"],
    low=("0", "shifted", "max_shift"),
    high=("255", "shifted", "max_shift"),
    max_shift=(1, 15, 63),
)
_sharpen = Group(
    "sharpen",
    needs=["sharpen"],
    place=tuple(_PLACES),
    outcome=(*_TRIES, "fell back"),
    strength=range(1, 17),
    retries=range(4),
    links=built_with("links", (1, 2, 4)),
    crosses=[("place", "outcome")],
)


def sample_pixels(seen: Seen) -> None:
    settings, matched = seen.settings, seen.matched
    if seen.cause and "contrast" in seen.design.blocks:
        strength = settings.contrast.strength
        _contrast.sample_if(
            partial(_shows, seen, "contrast.strength", strength, 16), strength=strength
        )
    is_raised = matched.duty < 255 and matched.compensation in ("luma", "channel")
    if is_raised:
        others = {"none", "luma", "channel"} - {matched.compensation}
        _compensation.sample_if(
            lambda: all(seen.rules_out(compensation=other) for other in others),
            kind=matched.compensation,
            saturated=bool(((seen.observed.pixels == 255) & (seen.source < 255)).any()),
        )
    if settings.oled.max_shift:
        _sample_range(seen)
    # Each try counts only where nothing earlier in the path hides what reached the block.
    if settings.oled.sharpen and not (settings.contrast.strength or is_raised):
        _sample_sharpening(seen)


def _shows(seen: Seen, setting: str, value: int, highest: int) -> bool:
    """Whether the pixels rule out one more and one less."""
    return seen.pixels_show(setting, (max(0, value - 1), min(highest, value + 1)))


def _sample_range(seen: Seen) -> None:
    max_shift, matched = seen.settings.oled.max_shift, seen.matched
    for end, rest, inward in (("low", 0, 1), ("high", 255, -1)):
        grey = getattr(matched, end)
        shift = abs(grey - rest)
        shows = partial(seen.rules_out, **{end: grey - inward if shift else grey + inward})
        _oled.sample_if(
            shows, **{end: {0: str(rest), max_shift: "max_shift"}.get(shift, "shifted")}
        )
        if shift == max_shift:
            _oled.sample_if(shows, max_shift=shift)


def _sample_sharpening(seen: Seen) -> None:
    oled, low, high = seen.settings.oled, seen.matched.low, seen.matched.high
    _sharpen.sample_if(
        partial(_shows, seen, "oled.sharpen", oled.sharpen, 16), strength=oled.sharpen
    )
    _sharpen.sample_if(partial(_shows, seen, "oled.retries", oled.retries, 3), retries=oled.retries)
    _sharpen.sample_if(partial(seen.rules_out, oled={"sharpen": 0}), links=pixels_per_clock(seen))
    before = last = compress(seen.source, low, high)
    outcomes = {}
    for retries in range(oled.retries + 1):
        tried = sharpen(before, oled.sharpen, retries, low, high)
        outcomes[_TRIES[retries]], last = tried != last, tried
    unbounded = sharpen(before, oled.sharpen, 0, -255, 510)
    push = abs((unbounded - before).view(np.int8).astype(int))  # a wrap only makes it look smaller
    outcomes["fell back"] = (last == before) & (push >= _PUSH_THAT_SURVIVES_THREE_HALVINGS)
    for outcome, where in outcomes.items():
        for place, area in _PLACES.items():
            if where[area].any():
                _sharpen.sample(place=place, outcome=outcome)
