"""What a devicetree says of a panel's backlight PWM."""

import re
from typing import Any

from tcon_spec.readers.timings.dts import Node, Tree
from tcon_spec.readers.timings.expressions import evaluate_cells

_INVERTED = 1  # PWM_POLARITY_INVERTED, in the flags cell
_SHORTEST_PERIOD_NS = 100  # a smaller lone cell is a channel number
_NANOSECONDS = {"NSEC": 1, "USEC": 10**3, "MSEC": 10**6}  # of Zephyr's PWM_USEC(n) and the like


def pwm_backlights(tree: Tree) -> list[Node]:
    return [
        node
        for node in tree.root.walk()
        if "pwms" in node.properties
        and "backlight" in f"{node.name} {node.properties.get('compatible')}"
        and node.is_enabled
    ]


def describe_backlight(
    tree: Tree, panel: Node, candidates: list[Node]
) -> tuple[dict[str, Any], list[str]]:
    """Settings of [backlight], and notes. A panel that names none may have any `candidates`."""
    user = next((node for node in panel.lineage() if "backlight" in node.properties), None)
    lamp = user and tree.target(user, "backlight")
    if user and not lamp:
        return {}, ["its backlight's node is not in the file, so check backlight.pwm_invert"]
    first, *others = [_describe(node) for node in ([lamp] if lamp else candidates)] or [({}, [])]
    if any(other != first for other in others):
        return {}, ["the panel names none of the tree's backlights, so check backlight.pwm_invert"]
    return first


def _describe(lamp: Node) -> tuple[dict[str, Any], list[str]]:
    if "pwms" not in lamp.properties:
        return {}, []
    cells = _specifier(lamp.properties["pwms"])
    if not cells:
        return {}, ["cannot read its backlight's pwms, so check backlight.pwm_invert"]
    # The cells are channel, period and flags. A controller with one channel may omit the first.
    has_channel = len(cells) > 2 or (len(cells) == 2 and cells[1] > _INVERTED)
    period, flags, *_ = *cells[has_channel:], 0
    # Older boards invert with a falling table of duties, for want of the flag.
    levels = lamp.cells("brightness-levels") or [0]
    is_inverted = bool(flags & _INVERTED) != (levels[-1] < levels[len(levels) > 2])
    notes = []
    if period >= _SHORTEST_PERIOD_NS:
        notes.append(
            f"its backlight PWM runs at {1e6 / period:.4g} kHz, which is not taken; to match it, "
            f"set backlight.pwm=free and backlight.pwm_hz={1e9 / period:.0f}"
        )
    return {"pwm_invert": is_inverted}, notes


def _specifier(pwms: str) -> list[int] | None:
    """The cells after the controller's phandle."""
    match = re.match(r"<\s*\S+\s(.*?)>\s*(,|$)", pwms)
    if not match:
        return None
    units = "|".join(_NANOSECONDS)
    return evaluate_cells(
        re.sub(rf"PWM_({units})\(", lambda unit: f"({_NANOSECONDS[unit[1]]} * ", match[1])
    )
