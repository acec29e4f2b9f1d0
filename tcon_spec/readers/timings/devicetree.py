"""The modes of a devicetree's panels, chosen as Linux chooses them."""

import re
from collections.abc import Iterator
from pathlib import Path

from tcon_spec.errors import InputError
from tcon_spec.names import find_name, nearest_name
from tcon_spec.readers.timings.dts import Node, Tree
from tcon_spec.readers.timings.mode import Mode, check_mode_count
from tcon_spec.readers.timings.panel_backlight import describe_backlight, pwm_backlights
from tcon_spec.readers.timings.panel_link import PanelLinks
from tcon_spec.readers.timings.preprocessor import Preprocessor
from tcon_spec.readers.timings.table import CLOCK_EDGES, COUNTS, PROPERTIES, Table

_BOOKKEEPING = ("__overrides__", "__symbols__", "__fixups__", "__local_fixups__", "aliases")
_IGNORED = re.compile(
    r"(linux,)?phandle|name|reg|status|compatible|native-mode|#.*|bootph-.*|u-boot,.*"
    r"|lvds-format|screen-type|width|height"
)
_ZEPHYR_SIZE = {"hactive": "width", "vactive": "height"}  # on the display controller's node


def read_source(text: str, path: Path | None) -> list[Mode]:
    preprocessor, tree = Preprocessor(follow_includes=True), Tree()
    tree.read_source(preprocessor.run(text, path))
    missing = ", ".join(list(dict.fromkeys(preprocessor.missing))[:3])
    try:
        modes = read_tree(tree)
    except InputError as error:
        raise InputError(f"{error}; {missing} was not found" if missing else str(error)) from None
    for mode in modes if missing else ():
        mode.notes.append(f"{missing} was not found, so what it may say of the panel is left out")
    return modes


def read_tree(tree: Tree) -> list[Mode]:
    nodes = [
        node
        for node in tree.root.walk()
        if not any(above.name in _BOOKKEEPING for above in node.lineage())
    ]
    timings = [node for node in nodes if "hactive" in node.properties or _is_zephyr_timing(node)]
    groups: dict[Node, list[Node]] = {}
    # One that lacks its size is a last resort, for --set to complete.
    for node in timings or [node for node in nodes if "hsync-len" in node.properties]:
        listed = node.parent is not None and _lists_modes(node.parent)
        groups.setdefault(node.parent if node.parent and listed else node, []).append(node)
    if not groups:
        raise InputError(
            "it has no node with hactive and the other timings; if the panel is named only by "
            "`compatible`, take its mode from the driver, as in panel-simple.c:NAME"
        )
    check_mode_count(sum(map(len, groups.values())))
    links, backlights = PanelLinks(tree), pwm_backlights(tree)
    return [
        mode
        for number, (group, nodes) in enumerate(groups.items())
        for mode in _modes_of_panel(tree, links, backlights, group, nodes, number)
    ]


def _is_zephyr_timing(node: Node) -> bool:
    has_size = any("width" in holder.properties for holder in node.lineage()[:2])
    return "hsync-len" in node.properties and has_size


def _lists_modes(node: Node) -> bool:
    return "timings" in node.name or "native-mode" in node.properties


def _modes_of_panel(
    tree: Tree,
    links: PanelLinks,
    backlights: list[Node],
    group: Node,
    nodes: list[Node],
    number: int,
) -> Iterator[Mode]:
    # A timing has a node of its own inside the panel's, unless it is written straight into that.
    is_panel = "compatible" in group.properties and "timing" not in group.properties["compatible"]
    panel = group if is_panel else group.parent or group
    backlight, notes = describe_backlight(tree, panel, backlights)
    marked = next((node for node in nodes if "native-mode" in node.properties), None)
    native = tree.target(group, "native-mode") or marked
    lost = ""  # a native mode that is not there leaves the others tied
    if native not in nodes and "native-mode" in group.properties and len(nodes) > 1:
        lost = f"native-mode is {group.properties['native-mode'][:40]}, which is not here"
    is_off = not group.is_enabled
    if is_off:
        notes = [*notes, f"the panel {_names(panel)[0]} is disabled in this tree"]
    depth = min(node.depth for node in [group, *nodes])
    for at, node in enumerate(nodes):
        table, unread = _table(node)
        own, above = _names(node), _names(panel) if panel.parent else []
        names = (*own, *above, *(f"{outer}/{own[0]}" for outer in above))
        link = links.describe(panel, node)
        mode = Mode(table, names, link=link.settings, backlight=backlight, describes_link=True)
        # The file's own panel comes before one that it includes.
        mode.rank = (is_off, depth, number, node is not native, 0 if lost else at)
        mode.reason = "the native mode" if node is native else "the first mode" * (not at)
        if panel is group:
            unread = [name for name in unread if name in CLOCK_EDGES]
        mode.problem = link.problem or _misspelling(table, unread)
        mode.notes = [*link.notes, *notes, *_unread_note(unread), *filter(None, [lost])]
        yield mode


def _names(node: Node) -> list[str]:
    return [*node.labels, node.name.lstrip("&")]


def _table(node: Node) -> tuple[Table, list[str]]:
    """The timing's properties, and the names of those that are not taken."""
    table: Table = {}
    unread = []
    for written, value in node.properties.items():
        name = find_name(written, PROPERTIES)
        if name is None or name in CLOCK_EDGES:
            unread += [] if _IGNORED.fullmatch(written) else [written]
            continue
        cells = node.cells(written)
        if cells and len(cells) in (1, 3):  # one value, or the least, typical and greatest
            typical = cells[len(cells) // 2]
            table[name] = typical if name in COUNTS else bool(typical)
        else:
            table[name] = value[:80] or (name not in COUNTS)  # refused later, unless it is --set
    for name, zephyr_name in _ZEPHYR_SIZE.items():
        for holder in node.lineage()[:2]:
            if cells := holder.cells(zephyr_name):
                table.setdefault(name, cells[0])
    return table, unread


def _misspelling(table: Table, unread: list[str]) -> str:
    for name in unread[:100]:
        nearest = nearest_name(name, PROPERTIES)
        if nearest in COUNTS and nearest not in table:
            return f"unknown panel-timing property {name!r}; did you mean {nearest}?"
    return ""


def _unread_note(unread: list[str]) -> list[str]:
    return [f"not taken from the timing's node: {', '.join(unread[:8])}"] if unread else []
