"""What a devicetree says of a panel's LVDS link, at the panel's end or at the transmitter's."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

from tcon_spec.names import find_name
from tcon_spec.readers.timings.dts import Node, Tree
from tcon_spec.readers.timings.table import PROPERTIES

# Linux's media bus formats, by name and by number. Its 18-bit "SPWG" is the layout of jeida-18.
BUS_FORMATS = {
    "MEDIA_BUS_FMT_RGB666_1X7X3_SPWG": "jeida-18",
    "MEDIA_BUS_FMT_RGB888_1X7X4_SPWG": "vesa-24",
    "MEDIA_BUS_FMT_RGB888_1X7X4_JEIDA": "jeida-24",
}
_BUS_NUMBERS = dict(enumerate(BUS_FORMATS.values(), 0x1010))
_VENDORS = ("fsl", "rockchip")
_LAYOUTS = {"spwg": "vesa", "vesa": "vesa", "jeida": "jeida"}
_DUAL_FLAGS = ("fsl,dual-channel", "split-mode", "dual-channel")
# Pixels are counted from 1, so the odd ones include a line's first.
_ODD, _EVEN = "dual-lvds-odd-pixels", "dual-lvds-even-pixels"
_HALVES = {"dual-lvds-left-pixels", "dual-lvds-right-pixels"}
_SPLIT_PICTURE = (
    "each of its two links carries half of the picture, "
    "but this hardware's links carry odd and even pixels"
)
# Rockchip's constants, in the order of their values, from dt-bindings/rkfb/rk_fb.h.
_ROCKCHIP_FORMATS = {
    "LVDS_8BIT_1": "vesa-24",
    "LVDS_8BIT_2": "jeida-24",
    "LVDS_8BIT_3": "LVDS_8BIT_3",
    "LVDS_6BIT": "jeida-18",
}
_ROCKCHIP_SCREENS = {"SCREEN_LVDS": 2, "SCREEN_DUAL_LVDS": 3}
_ROCKCHIP_SCREENS |= {"SCREEN_LVDS_10BIT": 11, "SCREEN_DUAL_LVDS_10BIT": 12}
_POINTERS = ("remote-endpoint", "panel", "fsl,panel", "nvidia,panel", "rockchip,panel")
_GRAPH = re.compile(r"(ports|port|endpoint)(@.*)?")

_TAKEN = re.compile(
    r"((fsl|rockchip),)?data-mapping|(fsl|rockchip),data-width|data-mirror|(fsl,)?dual-channel"
    r"|split-mode|native-mode|lvds-format|screen-type|width|height"
)
# Power, clocks and mounting concern the board, not the timing controller.
_IGNORED = re.compile(
    r"compatible|model|status|label|name|reg(-names)?|(linux,)?phandle|#.*|pinctrl.*|.*-supply"
    r"|(.*-)?gpios?|backlight|(width|height)-mm|(assigned-)?clock.*|interrupt.*|power-domain.*"
    r"|resets?(-names)?|dma.*|iommus|ddc-i2c-bus|spi-.*|bootph-.*|u-boot,.*|primary|/.*"
)


class Link(NamedTuple):
    settings: dict[str, Any]  # of [video]
    notes: list[str]
    problem: str


class PanelLinks:
    def __init__(self, tree: Tree) -> None:
        self._joined: dict[Node, list[Node]] = defaultdict(list)
        for node in tree.root.walk():
            for name in _POINTERS:
                if name in node.properties and (other := tree.target(node, name)):
                    self._joined[node].append(other)
                    self._joined[other].append(node)

    def describe(self, panel: Node, timing: Node) -> Link:
        is_timing = timing is panel
        own = _with_ports(panel)
        far = [above for node in own for end in self._joined[node] for above in end.lineage()]
        nearest_first = list(dict.fromkeys([timing, *own, *panel.lineage(), *far]))
        link: dict[str, Any] = {}
        notes = []
        mappings = list(dict.fromkeys(filter(None, map(_mapping, nearest_first))))
        if mappings:
            link["mapping"] = mappings[0]
        if len(mappings) > 1:
            notes.append(f"the panel's end says {mappings[0]}, and the other end {mappings[1]}")
        if any("data-mirror" in node.properties for node in nearest_first):
            link["mirror_slots"] = True
        marks = [
            _ODD in port.properties
            for port in sorted(nearest_first, key=lambda port: (port not in own, _number(port)))
            if _ODD in port.properties or _EVEN in port.properties
        ]
        if marks or any(map(_is_dual, nearest_first)):
            link["links"] = 2
        if marks[:2] == [False, True]:
            link["link_order"] = (1, 0)
        unread = [
            name
            for name in panel.properties
            if not (_TAKEN.fullmatch(name) or _IGNORED.fullmatch(name))
            and not (name == "bus-format" and _mapping(panel))
            and not (is_timing and find_name(name, PROPERTIES))
        ]
        if unread and (panel.parent or not is_timing):
            notes.append(f"not taken from the panel's node: {', '.join(unread[:8])}")
        is_split = any(_HALVES & node.properties.keys() for node in nearest_first)
        return Link(link, notes, _SPLIT_PICTURE * is_split)


def _with_ports(node: Node) -> list[Node]:
    ports = [child for child in node.children.values() if _GRAPH.fullmatch(child.name)]
    return [node, *(inner for port in ports for inner in _with_ports(port))]


def _number(port: Node) -> tuple[list[int], str]:
    return port.cells("reg") or [], port.name


def _is_dual(node: Node) -> bool:
    flagged = any(flag in node.properties for flag in _DUAL_FLAGS)
    return flagged or node.text("rockchip,output") == "duallvds" or "DUAL" in _lvds_screen(node)


def _lvds_screen(node: Node) -> str:
    """The name of Rockchip's screen-type, if it is an LVDS one."""
    written, cells = node.properties.get("screen-type", "").strip("<> "), node.cells("screen-type")
    found = (name for name, n in _ROCKCHIP_SCREENS.items() if written == name or cells == [n])
    return next(found, "")


def _mapping(node: Node) -> str | None:
    """An unsupported one is returned as written, and refused later unless the user sets one."""
    if "data-mapping" in node.properties:
        return (node.text("data-mapping") or node.properties["data-mapping"])[:40]
    # Rockchip's files repeat lvds-format for screens of every type.
    if "lvds-format" in node.properties and (
        _lvds_screen(node) or "screen-type" not in node.properties
    ):
        name = node.properties["lvds-format"].strip('<>" ')[:40]
        by_number = dict(enumerate(_ROCKCHIP_FORMATS.values()))
        code = (node.cells("lvds-format") or [-1])[0]
        return by_number.get(code) or _ROCKCHIP_FORMATS.get(name, name)
    for vendor in _VENDORS:
        layout = (node.text(f"{vendor},data-mapping") or "").lower()[:40]
        width = (node.cells(f"{vendor},data-width") or [24])[0]
        if width == 18 and (not layout or layout in _LAYOUTS):
            return "jeida-18"  # three lanes have only the one layout
        if layout:
            return f"{_LAYOUTS.get(layout, layout)}-{width}"
    number = (node.cells("bus-format") or [0])[0]
    name = node.properties.get("bus-format", "").strip("<> ")
    return _BUS_NUMBERS.get(number) or BUS_FORMATS.get(name)
