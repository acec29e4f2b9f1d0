"""Cover points on the pixel path."""

import numpy as np

from models.oled_range import compress
from models.sharpen import sharpen
from tb.coverage.group import Group, choices
from tb.coverage.seen import Seen
from tcon_spec.settings import Color, Panel

_CHANNELS = ("red", "green", "blue")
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
    kind=("luma", "channel"),
    saturated=(False, True),
    crosses=[("kind", "saturated")],
)
_contrast = Group("contrast", strength=range(17))
_color = Group(
    "color",
    method=choices(Color, "method"),
    all_256_inputs=_CHANNELS,
    intervals=choices(Color, "intervals"),
    order_below=range(1, 5),
    order_above=range(1, 5),
    offset=("negative", "zero", "positive"),
    crosses=[("method", "all_256_inputs"), ("order_below", "order_above")],
)
_frc = Group(
    "frc",
    mode=choices(Color, "frc"),
    bits=choices(Panel, "bits"),
    phase=range(8),
    crosses=[("mode", "bits"), ("bits", "phase")],
)
_oled = Group(
    "oled",
    low=("0", "shifted", "max_shift"),
    high=("255", "shifted", "max_shift"),
    max_shift=(1, 15, 63),
)
_sharpen = Group(
    "sharpen",
    place=_PLACES,
    outcome=(*_TRIES, "fell back"),
    strength=range(1, 17),
    retries=range(4),
    links=(1, 2, 4),
    crosses=[("place", "outcome")],
)


def sample_pixels(seen: Seen) -> None:
    settings, matched = seen.settings, seen.matched
    _contrast.sample(strength=settings.contrast.strength)
    if matched.duty < 255:
        saturated = ((seen.observed.pixels == 255) & (seen.source < 255)).any()
        _compensation.sample(kind=matched.compensation, saturated=bool(saturated))
    if max_shift := settings.oled.max_shift:
        _oled.sample(
            low={0: "0", max_shift: "max_shift"}.get(matched.low, "shifted"),
            high={0: "255", max_shift: "max_shift"}.get(255 - matched.high, "shifted"),
            max_shift=max_shift,
        )
    # The rest count only where nothing earlier in the path hides what reached the block.
    if settings.contrast.strength or matched.compensation in ("luma", "channel"):
        return
    if settings.oled.sharpen:
        _sample_sharpening(seen)
    elif (matched.low, matched.high) == (0, 255):
        _sample_color(seen)


def _sample_color(seen: Seen) -> None:
    color = seen.settings.color
    for channel, name in enumerate(_CHANNELS):
        if not np.bincount(seen.source[..., channel].ravel(), minlength=256).all():
            continue
        _color.sample(method=color.method, all_256_inputs=name)
        if color.method == "interpolate":
            _color.sample(intervals=color.intervals)
        elif color.method == "formula":
            _color.sample(
                offset=("negative", "zero", "positive")[np.sign(color.offset[channel]) + 1]
            )
            if color.offset[channel]:
                below, above = color.order_below[channel], color.order_above[channel]
                _color.sample(order_below=below, order_above=above)
    if color.method != "off":
        phase = seen.matched.number % 8 if color.frc == "temporal" else None
        _frc.sample(mode=color.frc, bits=seen.settings.panel.bits, phase=phase)


def _sample_sharpening(seen: Seen) -> None:
    oled, low, high = seen.settings.oled, seen.matched.low, seen.matched.high
    _sharpen.sample(strength=oled.sharpen, retries=oled.retries, links=seen.design.links)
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
