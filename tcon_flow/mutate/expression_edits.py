"""Mutations within one expression. Each keeps the width and sign, so `?:` can select it."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from tb.verilog_reader.module import read_verilog
from tcon_flow.files.cache import digest
from tcon_flow.mutate.edits import Edit, edit_within
from tcon_flow.mutate.syntax import (
    CLOCKED_ASSIGNMENT,
    Source,
    Span,
    children_of,
    is_clock_or_reset,
    is_rom_word,
    nodes_of,
    span_of,
    tests_a_reset,
)

_BINARY = {
    **{"+": "-", "-": "+", "*": "+", "<<": ">>", ">>": "<<", ">>>": "<<<"},
    **{"==": "!=", "!=": "==", "<": "<=", "<=": "<", ">": ">=", ">=": ">"},
    **{"&&": "||", "||": "&&", "&": "|", "|": "&", "^": "|"},
}
_UNARY = {"!": "|", "~": "", "-": "", "|": "&", "&": "|", "^": "|"}
_RADIX = {"b": (2, "b"), "o": (8, "o"), "d": (10, "d"), "h": (16, "x")}
_ASSIGNMENTS = ("AssignmentExpression", CLOCKED_ASSIGNMENT)
# Declarations, events and fixed bit ranges take only constants, and case labels must not clash.
_FIXED = ("ModuleHeader", "DataDeclaration", "NetDeclaration", "ParameterDeclarationStatement")
_RANGES = ("SimpleRangeSelect", "AscendingRangeSelect", "DescendingRangeSelect")
_NAMES = ("IdentifierName", "IdentifierSelectName")


def logic_edits(source: Source) -> list[Edit]:
    """A module that only connects instances is mutated at their inputs."""
    edits = [edit for node, role in expressions(source.root) for edit in _of(source, node, role)]
    if all(edit.kind == "copy" for edit in edits):
        edits += [
            edit_within(source, given, "wiring", span_of(given), f"~{source.text_of(given)}")
            for given, _ in _instance_inputs(source)
        ]
    return edits


def wrong_signals(source: Source) -> Iterator[Edit]:
    """Replaces each signal that is read with another of the same width and sign.

    The replacement closes no combinational loop within the module or one instance.
    """
    everything = source.signals.keys()
    stable = [
        name
        for name, signal in source.signals.items()
        if signal.is_input or signal.is_constant or name in source.registers
    ]
    for process in nodes_of(source.root, "AlwaysBlock", "ContinuousAssign"):
        is_clocked = any(True for _ in nodes_of(process, CLOCKED_ASSIGNMENT))
        for whole, _ in expressions(process):
            yield from _swaps(source, whole, everything if is_clocked else stable)
    for given, driven in _instance_inputs(source):
        yield from _swaps(source, given, everything - driven)


def _swaps(source: Source, whole: Any, offered: Iterable[str]) -> Iterator[Edit]:
    def sort_of(name: str) -> tuple[int | bool, ...] | None:
        signal = source.signals.get(name)
        if signal is None or signal.is_memory or is_clock_or_reset(name):
            return None
        return signal.width, signal.is_signed, signal.is_constant

    for token in _names_in(whole):
        right = token.rawText
        alike = [name for name in offered if name != right and sort_of(name) == sort_of(right)]
        if sort_of(right) and alike and source.plain(right, span_of(token)) == right:
            # Chosen by hash, so that a new signal in the module changes few of the choices.
            before = source.text[span_of(whole)[0] : span_of(token)[0]]
            salt = f"{source.plain_of(whole)} {len(source.plain(before, span_of(whole)))}"
            _, wrong = min((digest([salt, name]), name) for name in alike)
            yield edit_within(source, whole, "signal", span_of(token), wrong)


def _names_in(node: Any) -> Iterator[Any]:
    if node.kind.name in _NAMES:
        yield node.identifier
    if node.kind.name not in _RANGES:
        for child in children_of(node):
            yield from _names_in(child)


def expressions(node: Any, role: str = "value") -> Iterator[tuple[Any, str]]:
    """The right side of each assignment, and the condition of each `if`."""
    kind = node.kind.name
    if kind in _ASSIGNMENTS:
        yield node.right, role
    elif kind == "ConditionalPredicate":
        # A reset condition must match the sensitivity list, or the mutant is not synthesisable.
        if not tests_a_reset(node):
            yield node, "condition"
    elif kind not in _FIXED:
        if kind == "StandardCaseItem" and is_rom_word(node):
            role = "table"
        for child in children_of(node):
            yield from expressions(child, role)


def _instance_inputs(source: Source) -> Iterator[tuple[Any, set[str]]]:
    """The expression on each instance input, with the signals that the same instance drives."""
    for instance in nodes_of(source.root, "HierarchyInstantiation"):
        inputs = read_verilog(source.path.with_name(f"{instance.type.rawText}.v")).inputs
        joins = [(j.name.rawText, j.expr) for j in nodes_of(instance, "NamedPortConnection")]
        joins = [(port, given) for port, given in joins if given is not None]
        outputs = [given for port, given in joins if port not in inputs]
        driven = {token.rawText for given in outputs for token in _names_in(given)}
        for port, given in joins:
            if port in inputs and not is_clock_or_reset(port):
                yield given, driven


def _of(source: Source, whole: Any, role: str) -> list[Edit]:
    found = [
        edit_within(source, whole, "table" if role == "table" else kind, span, new)
        for kind, span, new in _changes(source, whole)
    ]
    if found:
        return found
    if role == "condition":
        return [edit_within(source, whole, "condition", span_of(whole), "1'b1")]
    flipped = f"({source.text_of(whole)}) ^ 2'sb01"
    return [edit_within(source, whole, "copy", span_of(whole), flipped)]


def _changes(source: Source, node: Any) -> Iterator[tuple[str, Span, str]]:
    kind = node.kind.name
    if kind in ("IntegerLiteralExpression", "IntegerVectorExpression"):
        if other := _other_constant(source.text_of(node)):
            yield "constant", span_of(node), other
    elif kind in _NAMES and re.fullmatch(r"\d[\w']*", literal := source.plain_of(node)):
        yield "constant", span_of(node), str(_other_constant(literal))
    elif kind == "MultipleConcatenationExpression":
        yield from _changes(source, node.concatenation)
    elif kind == "BitSelect" and node.expr.kind.name == "IntegerLiteralExpression":
        return
    elif kind not in _RANGES:
        if hasattr(node, "operatorToken"):
            swaps = _UNARY if hasattr(node, "operand") else _BINARY
            if (new := swaps.get(node.operatorToken.rawText)) is not None:
                yield "operator", span_of(node.operatorToken), new
        for child in children_of(node):
            yield from _changes(source, child)


def _other_constant(literal: str) -> str | None:
    """The same literal with its lowest bit flipped."""
    found = re.fullmatch(r"(\d*'s?([bodh]))?([\da-f_]+)", literal.lower())
    if found is None:
        return None
    radix, style = _RADIX[found[2] or "d"]
    return f"{found[1] or ''}{int(found[3].replace('_', ''), radix) ^ 1:{style}}"
