"""Cover points on colour correction and FRC."""

from functools import partial
from itertools import product

import numpy as np

from tb.coverage.group import Group, choices, needing
from tb.coverage.seen import Seen
from tb.needs import A_COLOR_METHOD, EVERY_GREY
from tcon_spec.settings import Color, Panel

_CHANNELS = ("red", "green", "blue")
_SIGNS = {-1: "negative", 0: "zero", 1: "positive"}
_ORDERS = range(1, 5)
_OFFSET_THAT_SHOWS = 16
# A curve's table and its straight pieces differ; either may equal the formula.
_LOOKALIKES = {"table": ["off", "interpolate"], "interpolate": ["off", "table"], "formula": ["off"]}

_color = Group(
    "color",
    needs=[A_COLOR_METHOD, EVERY_GREY],
    method={"off": [], **{method: [f"color_{method}"] for method in _LOOKALIKES}},
    all_256_inputs=_CHANNELS,
    intervals=needing(["color_interpolate"], choices(Color, "intervals")),
    order_below=needing(["color_formula"], _ORDERS),
    order_above=needing(["color_formula"], _ORDERS),
    offset=needing(["color_formula"], _SIGNS.values()),
    offset_above=needing(["color_formula"], _SIGNS.values()),
    crosses=[
        ("method", "all_256_inputs"),
        ("order_below", "order_above"),
        ("offset", "offset_above"),
    ],
)
_frc = Group(
    "frc",
    needs=["frc"],
    mode=choices(Color, "frc"),
    bits={8: [A_COLOR_METHOD], 6: []},
    phase=range(8),
    crosses=[("mode", "bits"), ("bits", "phase")],
)


def sample_color(seen: Seen) -> None:
    _sample_frc(seen)
    if seen.design.blocks.isdisjoint(A_COLOR_METHOD.split("|")):
        return
    settings, matched = seen.settings, seen.matched
    is_raised = matched.duty < 255 and matched.compensation in ("luma", "channel")
    is_narrowed = (matched.low, matched.high) != (0, 255)
    if settings.contrast.strength or settings.oled.sharpen or is_raised or is_narrowed:
        return  # an earlier block hides what reached this one
    for channel in range(3):
        if np.bincount(seen.source[..., channel].ravel(), minlength=256).all():
            _sample_channel(seen, channel)


def _sample_channel(seen: Seen, channel: int) -> None:
    color, where = seen.settings.color, np.s_[..., channel]

    def shows_method() -> bool:
        if color.method == "off":
            return np.array_equal(seen.observed.pixels[where], seen.source[where])
        return seen.pixels_show("color.method", _LOOKALIKES[color.method], where)

    _color.sample_if(shows_method, method=color.method, all_256_inputs=_CHANNELS[channel])
    if color.method == "interpolate":
        others = choices(Color, "intervals")
        shows = partial(seen.pixels_show, "color.intervals", others, where)
        _color.sample_if(shows, intervals=color.intervals)
    elif color.method == "formula":
        _sample_formula(seen, channel)


def _sample_formula(seen: Seen, channel: int) -> None:
    color = seen.settings.color
    upper = color.offset_above or color.offset
    below, above = color.order_below[channel], color.order_above[channel]
    signs = {"offset": np.sign(color.offset[channel]), "offset_above": np.sign(upper[channel])}

    def rules_out(key: str, value: int) -> bool:
        return seen.rules_out(np.s_[..., channel], color={"offset_above": upper, key: (value,) * 3})

    def shows_orders() -> bool:
        others = product(("order_below", "order_above"), _ORDERS)
        return all(rules_out(key, n) for key, n in others if n != getattr(color, key)[channel])

    def shows_signs() -> bool:
        others = [(key, sign) for key, sign in product(signs, _SIGNS) if sign != signs[key]]
        return all(rules_out(key, sign * _OFFSET_THAT_SHOWS) for key, sign in others)

    _color.sample_if(shows_orders, order_below=below, order_above=above)
    _color.sample_if(shows_signs, **{key: _SIGNS[sign] for key, sign in signs.items()})


def _sample_frc(seen: Seen) -> None:
    color, bits, number = seen.settings.color, seen.settings.panel.bits, seen.matched.number
    if color.method == "off" and bits == 8:
        return

    def shows_mode() -> bool:
        modes, depths = choices(Color, "frc"), choices(Panel, "bits")
        return seen.pixels_show("color.frc", modes) and seen.pixels_show("panel.bits", depths)

    def shows_phase() -> bool:
        """Two frames on, the pattern is never the same."""
        return seen.rules_out(number=number + 2) and seen.pixels_show("panel.bits", (6, 8))

    _frc.sample_if(shows_mode, mode=color.frc, bits=bits)
    if color.frc == "temporal":
        _frc.sample_if(shows_phase, bits=bits, phase=number % 8)
