"""Every single fault that can be planted in a module's text."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tb.ports import ports_of
from tcon_flow.files.cache import digest
from tcon_spec.errors import InputError, ToolError

# Each keeps its expression's width and sign, so that the fault can stand beside the original.
_BINARY = {
    **{"+": "-", "-": "+", "*": "+", "<<": ">>", ">>": "<<", ">>>": "<<<"},
    **{"==": "!=", "!=": "==", "<": "<=", "<=": "<", ">": ">=", ">=": ">"},
    **{"&&": "||", "||": "&&", "&": "|", "|": "&", "^": "|"},
}
_UNARY = {"!": "|", "~": "", "-": "", "|": "&", "&": "|", "^": "|"}
_RADIX = {"b": (2, "b"), "o": (8, "o"), "d": (10, "d"), "h": (16, "x")}
_ASSIGNMENTS = ("AssignmentExpression", "NonblockingAssignmentExpression")
# Declarations, events and fixed bit ranges take only constants, and case labels must not clash.
_FIXED = ("ModuleHeader", "DataDeclaration", "NetDeclaration", "ParameterDeclarationStatement")
_RANGES = ("SimpleRangeSelect", "AscendingRangeSelect", "DescendingRangeSelect")
CLOCK = re.compile(r"(\w+_|[ap])?clk")
RESET = re.compile(r"(\w+_)?(rst_n|[ap]resetn)")


@dataclass(frozen=True)
class Fault:
    module: str
    kind: str  # operator, constant, condition, copy, table or wiring
    span: tuple[int, int]  # of the whole expression that it is in
    faulty: str  # that expression, with the fault
    is_condition: bool
    line: int
    was: str  # the whole line
    becomes: str
    twin: int  # how many lines before it read the same

    @property
    def name(self) -> str:
        """It stays the same while its own line does."""
        tag = digest([self.module, self.was, self.becomes, str(self.twin)])[:6]
        return f"{self.module.removeprefix('tcon_')}-{tag}"


def faults_in(source: Path) -> list[Fault]:
    """A module that only joins others gets its faults in their inputs."""
    text = source.read_bytes().decode("latin-1")  # one character to a byte, as the parser counts
    root = _parse(source, text)
    edits = [edit for node, role in _expressions(root) for edit in _edits(node, role, text)]
    if sum(kind != "copy" for _, kind, _, _ in edits) == 0:
        edits += _wiring_edits(root, source.parent, text)
    lines, seen = text.split("\n"), Counter[str]()
    twins = []
    for line in lines:
        twins.append(seen[line.strip()])
        seen[line.strip()] += 1
    faults = {}
    for whole, kind, (start, end), new in edits:
        low, high = _span(whole)
        index, column = text.count("\n", 0, start), start - text.rfind("\n", 0, start) - 1
        line = lines[index]
        fault = Fault(
            source.stem,
            kind,
            (low, high),
            text[low:start] + new + text[end:high],
            whole.kind.name == "ConditionalPredicate",
            index + 1,
            line.strip(),
            (line[:column] + new + line[column + end - start :]).strip(),
            twins[index],
        )
        faults[fault.name] = fault
    return list(faults.values())


_Edit = tuple[Any, str, tuple[int, int], str]  # whole expression, kind, place, new text


def _parse(source: Path, text: str) -> Any:
    try:
        from pyslang.syntax import SyntaxTree
    except ImportError as error:
        raise ToolError("pyslang is missing; install it with `pip install pyslang`") from error
    tree = SyntaxTree.fromText(text.encode("ascii", "replace").decode())
    if any(diagnostic.isError() for diagnostic in tree.diagnostics):
        raise InputError(f"{source}: it is not valid Verilog")
    _trees.append(tree)
    return tree.root


_trees: list[Any] = []  # a node does not keep its tree alive


def _children(node: Any) -> list[Any]:
    return [child for child in node if hasattr(child, "sourceRange")]


def _span(node: Any) -> tuple[int, int]:
    place = node.sourceRange if hasattr(node, "sourceRange") else node.range
    return place.start.offset, place.end.offset


def _expressions(node: Any, role: str = "value") -> Iterator[tuple[Any, str]]:
    """The right side of each assignment, and the condition of each `if`."""
    kind = node.kind.name
    if kind in _ASSIGNMENTS:
        yield node.right, role
    elif kind == "ConditionalPredicate":
        # Only the sensitivity list could say the same of a reset, so it would not be hardware.
        if not RESET.fullmatch(re.sub(r"[\s!()]|== *(1'b)?[01]", "", str(node))):
            yield node, "condition"
    elif kind not in _FIXED:
        if kind == "StandardCaseItem" and node.clause.kind.name == "ExpressionStatement":
            role = "table"
        for child in _children(node):
            yield from _expressions(child, role)


def _edits(whole: Any, role: str, text: str) -> list[_Edit]:
    found = [
        (whole, "table" if role == "table" else kind, place, new)
        for kind, place, new in _changes(whole, text)
    ]
    if found:
        return found
    start, end = _span(whole)
    if role == "condition":
        return [(whole, "condition", (start, end), "1'b1")]
    return [(whole, "copy", (start, end), f"({text[start:end]}) ^ 2'sb01")]


def _changes(node: Any, text: str) -> Iterator[tuple[str, tuple[int, int], str]]:
    kind = node.kind.name
    if kind in ("IntegerLiteralExpression", "IntegerVectorExpression"):
        if other := _other_constant(text[slice(*_span(node))]):
            yield "constant", _span(node), other
    elif kind == "MultipleConcatenationExpression":
        yield from _changes(node.concatenation, text)
    elif kind == "BitSelect" and node.expr.kind.name == "IntegerLiteralExpression":
        return
    elif kind not in _RANGES:
        if hasattr(node, "operatorToken"):
            swaps = _UNARY if hasattr(node, "operand") else _BINARY
            if (new := swaps.get(node.operatorToken.rawText)) is not None:
                yield "operator", _span(node.operatorToken), new
        for child in _children(node):
            yield from _changes(child, text)


def _other_constant(literal: str) -> str | None:
    """The same literal with its lowest bit flipped."""
    found = re.fullmatch(r"(\d*'s?([bodh]))?([\da-f_]+)", literal.lower())
    if found is None:
        return None
    radix, style = _RADIX[found[2] or "d"]
    return f"{found[1] or ''}{int(found[3].replace('_', ''), radix) ^ 1:{style}}"


def _wiring_edits(node: Any, rtl: Path, text: str, inputs: tuple[str, ...] = ()) -> list[_Edit]:
    if node.kind.name == "HierarchyInstantiation":
        inputs = tuple(ports_of(rtl / f"{node.type.rawText}.v", "input"))
    elif node.kind.name == "NamedPortConnection":
        port = node.name.rawText
        if port not in inputs or CLOCK.fullmatch(port) or RESET.fullmatch(port):
            return []
        return [(node.expr, "wiring", _span(node.expr), f"~{text[slice(*_span(node.expr))]}")]
    return [edit for child in _children(node) for edit in _wiring_edits(child, rtl, text, inputs)]
