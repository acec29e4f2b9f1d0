"""A module's syntax tree, and the signals that it declares."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from tb.verilog_reader.module import CLOCK, RESET
from tb.verilog_reader.text import Constants, on_one_line, read_source
from tcon_spec.errors import InputError

Span: TypeAlias = tuple[int, int]

CLOCKED_ASSIGNMENT = "NonblockingAssignmentExpression"
_DECLARATIONS = ("ImplicitAnsiPort", "DataDeclaration", "NetDeclaration", "ParameterDeclaration")


@dataclass(frozen=True)
class Signal:
    width: int
    top_bit: Span | None  # where its declaration gives that number
    is_signed: bool
    is_input: bool
    is_memory: bool
    is_constant: bool


class Source:
    def __init__(self, path: Path) -> None:
        from pyslang.syntax import SyntaxTree

        self.path, self.text = path, read_source(path)
        # Kept, since a node does not keep its tree alive.
        self._tree = SyntaxTree.fromText(self.text.encode("ascii", "replace").decode())
        if any(diagnostic.isError() for diagnostic in self._tree.diagnostics):
            raise InputError(f"{path}: it is not valid Verilog")
        self.root = self._tree.root
        self._constants = Constants(self.text)

    def text_of(self, node: Any) -> str:
        return self.text[slice(*span_of(node))]

    def plain(self, code: str, span: Span) -> str:
        """`code`, which stands at `span`, on one line and with its numbers as literals.

        The state that a register resets to counts as a number, like any other reset value.
        """
        is_reset = any(low < span[1] and span[0] < high for low, high in self.resets)
        return self._constants.spelled_out(on_one_line(code), states_too=is_reset)

    def plain_of(self, node: Any) -> str:
        return self.plain(self.text_of(node), span_of(node))

    def is_constant(self, operand: Any) -> bool:
        """Whether an operand from `typed_operations` reads only literals and parameters."""
        from pyslang.ast import EvalContext

        return bool(operand.eval(EvalContext(self._compilation.getRoot())))

    @cached_property
    def typed_operations(self) -> dict[Span, Any]:
        """The binary operations with their widths and signs, by span."""
        from pyslang.ast import BinaryExpression

        nodes: list[Any] = []
        self._compilation.getRoot().visit(nodes.append)
        return {span_of(n): n for n in nodes if isinstance(n, BinaryExpression)}

    @cached_property
    def _compilation(self) -> Any:
        from pyslang.ast import Compilation

        compilation = Compilation()
        compilation.addSyntaxTree(self._tree)
        return compilation

    @cached_property
    def resets(self) -> set[Span]:
        """The assignments that a reset runs."""
        return {
            span_of(assignment)
            for choice in nodes_of(self.root, "ConditionalStatement")
            if tests_a_reset(choice.predicate)
            for assignment in nodes_of(choice.statement, CLOCKED_ASSIGNMENT)
        }

    @cached_property
    def signals(self) -> dict[str, Signal]:
        """The module-level signals that are scalars or have a range of the form [N:0]."""
        found = {}
        for declaration in nodes_of(self.root, "AlwaysBlock", *_DECLARATIONS):
            if declaration.kind.name == "AlwaysBlock":
                continue
            declarators = list(nodes_of(declaration, "Declarator"))
            start = span_of(declaration)[0]
            lead = self.text[start : span_of(declarators[0])[0]]
            words, top = lead.replace("[", " ").split(), re.search(r"\[(\d+):0\]", lead)
            is_constant = declaration.kind.name == "ParameterDeclaration"
            if not top and ("[" in lead or "integer" in words or is_constant):
                continue
            # A wire that is given its value here may stand below the code that would read it.
            for declarator in (each for each in declarators if is_constant or not each.initializer):
                if self._constants.is_number(declarator.name.rawText):
                    continue
                found[declarator.name.rawText] = Signal(
                    int(top[1]) + 1 if top else 1,
                    (start + top.start(1), start + top.end(1)) if top else None,
                    "signed" in words,
                    "input" in words,
                    len(declarator.dimensions) > 0,
                    is_constant,
                )
        return found

    @cached_property
    def registers(self) -> dict[str, list[Any]]:
        """The clocked assignments to each."""
        found: dict[str, list[Any]] = {}
        for assignment in nodes_of(self.root, CLOCKED_ASSIGNMENT):
            if hasattr(assignment.left, "identifier"):
                found.setdefault(assignment.left.identifier.rawText, []).append(assignment)
        return found


def children_of(node: Any) -> list[Any]:
    return [child for child in node if hasattr(child, "sourceRange")]


def nodes_of(node: Any, *kinds: str) -> Iterator[Any]:
    """The outermost nodes of these kinds."""
    if node.kind.name in kinds:
        yield node
    else:
        for child in children_of(node):
            yield from nodes_of(child, *kinds)


def span_of(node: Any) -> Span:
    place = node.sourceRange if hasattr(node, "sourceRange") else node.range
    return place.start.offset, place.end.offset


def tests_a_reset(predicate: Any) -> bool:
    return bool(RESET.fullmatch(re.sub(r"[\s!()]|== *(1'b)?[01]", "", str(predicate))))


def is_rom_word(case_item: Any) -> bool:
    return bool(case_item.clause.kind.name == "ExpressionStatement")


def is_clock_or_reset(name: str) -> bool:
    return bool(CLOCK.fullmatch(name) or RESET.fullmatch(name))
