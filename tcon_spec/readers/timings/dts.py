"""Devicetree nodes, and a parser for .dts source.

Source may be any part of a tree, so a reference to a label that is not there makes a new node.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from tcon_spec.errors import InputError
from tcon_spec.readers.timings.expressions import evaluate_cells
from tcon_spec.readers.timings.preprocessor import STRING

MAX_NESTING = 64
_MAX_NODES = 100_000

_STATEMENT = re.compile(rf'((?:{STRING}|&\{{[^{{}}\s]*\}}|[^{{}};"])*+)([{{}};]|\Z)')
_DELETION = re.compile(r"/delete-(node|property)/\s*(\S+)")


@dataclass(eq=False)
class Node:
    name: str
    parent: "Node | None" = None
    depth: int = 0  # of the shallowest include that gives it a property
    labels: list[str] = field(default_factory=list)
    properties: dict[str, str] = field(default_factory=dict)  # as source spells them
    children: dict[str, "Node"] = field(default_factory=dict)

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children.values():
            yield from child.walk()

    def lineage(self) -> list["Node"]:
        """The node, and then its ancestors."""
        return [self, *self.parent.lineage()] if self.parent else [self]

    @property
    def is_enabled(self) -> bool:
        return all(above.text("status") in (None, "okay", "ok") for above in self.lineage())

    def text(self, name: str) -> str | None:
        match = re.match(r'"([^"]*)"', self.properties.get(name, ""))
        return match[1] if match else None

    def cells(self, name: str) -> list[int] | None:
        value = re.sub(r"/bits/\s*\d+", "", self.properties.get(name, "")).strip()
        if not (value.startswith("<") and value.endswith(">")):
            return None
        return evaluate_cells(re.sub(r">\s*,\s*<", " ", value[1:-1]))


class Tree:
    def __init__(self) -> None:
        self.root = Node("/")
        self._labelled: dict[str, Node] = {}
        self._by_phandle: dict[tuple[int, ...], Node] | None = None
        self._count = 0

    def child(self, parent: Node, name: str) -> Node:
        if name not in parent.children:
            self._count += 1
            if len(parent.lineage()) > MAX_NESTING or self._count > _MAX_NODES:
                raise InputError(f"a tree may be {MAX_NESTING} deep, with {_MAX_NODES:,} nodes")
            parent.children[name] = Node(name, parent, MAX_NESTING)
        return parent.children[name]

    def target(self, node: Node, name: str) -> Node | None:
        """The node that a property points to, by label, by path or by number."""
        if reference := re.search(r"&\{[^{}]*\}|&\w+", node.properties.get(name, "")):
            return self._known(reference[0])
        if self._by_phandle is None:
            self._by_phandle = {
                tuple(cells): other
                for other in self.root.walk()
                if (cells := other.cells("phandle") or other.cells("linux,phandle"))
            }
        return self._by_phandle.get(tuple(node.cells(name) or ()))

    def _known(self, reference: str) -> Node | None:
        name = reference.strip("&{}")
        return self._at(name) if name.startswith("/") else self._labelled.get(name)

    def _at(self, path: str) -> Node | None:
        node: Node | None = self.root
        for name in filter(None, path.split("/")):
            node = node and node.children.get(name)
        return node

    def read_source(self, pieces: Iterable[tuple[str, int]]) -> None:
        stack = [self.root]
        for text, depth in pieces:
            for match in _STATEMENT.finditer(text):
                words, mark = match[1].strip(), match[2]
                if mark == "{":
                    stack.append(self._opened(words, stack[-1]))
                    if len(stack) > MAX_NESTING:
                        raise InputError(f"a tree may be {MAX_NESTING} deep")
                elif words:
                    self._apply(words, stack[-1], depth)
                if mark == "}" and len(stack) > 1:
                    stack.pop()
        if len(stack) > 1:
            raise InputError(f"the node {stack[-1].name} has no closing }}; it may be cut short")
        self.take_symbols()

    def _opened(self, heading: str, parent: Node) -> Node:
        *labels, name = heading.replace(":", ": ").split() or [""]
        labels = [label[:-1] for label in labels if label.endswith(":")]
        target = parent.properties.get("target", "")
        if name == "/":
            node = self.root
        elif name.startswith("&{/"):
            node = self.root
            for part in filter(None, name.strip("&{}").split("/")):
                node = self.child(node, part)
        elif name.startswith("&"):
            node = self._referred(name)
        elif name == "__overlay__" and (label := re.search(r"&\w+", target)):
            node = self._referred(label[0])
        else:
            node = self.child(parent, name)
        for label_name in labels:
            node.labels.append(label_name)
            self._labelled[label_name] = node
        return node

    def _referred(self, reference: str) -> Node:
        label = reference.strip("&{}")
        if label not in self._labelled:
            self._labelled[label] = self.child(self.root, f"&{label}")
        return self._labelled[label]

    def _apply(self, statement: str, node: Node, depth: int) -> None:
        if deletion := _DELETION.match(statement):
            kind, name = deletion.groups()
            if kind == "property":
                node.properties.pop(name, None)
            elif not name.startswith("&"):
                node.children.pop(name, None)
            elif (deleted := self._known(name)) and deleted.parent:
                deleted.parent.children.pop(deleted.name, None)
            return
        head, _, value = statement.partition("=")
        if names := head.replace(":", " ").split():
            node.properties[names[-1]] = " ".join(value.split())
            node.depth = min(node.depth, depth)

    def take_symbols(self) -> None:
        """A tree that was compiled for overlays keeps its labels in a node."""
        symbols = self.root.children.get("__symbols__", Node(""))
        for label in symbols.properties:
            if (path := symbols.text(label)) and (node := self._at(path)):
                node.labels.append(label)
