"""Mutations that make a comparison ignore one bit of both its operands."""

from collections.abc import Iterator
from typing import Any

from tcon_flow.mutate.edits import Edit, edit_within
from tcon_flow.mutate.expression_edits import expressions
from tcon_flow.mutate.syntax import Source, children_of, span_of

_EQUALITIES = ("==", "!=")
_ORDERINGS = ("<", "<=", ">", ">=")


def dropped_bits(source: Source) -> Iterator[Edit]:
    """The top bit and the lowest, and every bit of an equality between two signals.

    Such an equality shows a missing bit only on operands that differ in that bit alone.
    """
    for whole, _ in expressions(source.root):
        for node in _comparisons(whole):
            typed = source.typed_operations.get(span_of(node))
            if typed is None:  # it names something that the file does not declare
                continue
            width = max(typed.left.effectiveWidth, typed.right.effectiveWidth)
            has_constant = source.is_constant(typed.left) or source.is_constant(typed.right)
            every_bit = node.operatorToken.rawText in _EQUALITIES and not has_constant
            for bit in range(width if width > 1 else 0):
                if every_bit or bit in (0, width - 1):
                    new = _without(source, node, typed.left.type, bit)
                    yield edit_within(source, whole, "comparison", span_of(node), new)


def _comparisons(node: Any) -> Iterator[Any]:
    if hasattr(node, "operatorToken") and node.operatorToken.rawText in _EQUALITIES + _ORDERINGS:
        yield node
    for child in children_of(node):
        yield from _comparisons(child)


def _without(source: Source, node: Any, common_type: Any, bit: int) -> str:
    """The comparison with its operands sliced, where Verilog allows it, or else masked."""
    width, sign = common_type.bitWidth, "s" * common_type.isSigned
    operands = [source.text_of(node.left), source.text_of(node.right)]
    signals = [source.signals.get(operand) for operand in operands]
    if not sign and bit in (0, width - 1) and all(s and s.width == width for s in signals):
        form = f"{{}}[{width - 2}:0]" if bit else f"{{}}[{width - 1}:1]"
    else:
        form = f"({{}} & {width}'{sign}h{(1 << width) - 1 - (1 << bit):x})"
    return f" {node.operatorToken.rawText} ".join(map(form.format, operands))
