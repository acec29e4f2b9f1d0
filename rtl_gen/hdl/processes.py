"""Puts into MyHDL's trees of the processes what it would drop: comments, and constants' names.

A constant leaves MyHDL as `99@pattern`, which is sized like any number and named afterwards.
"""

import ast
from itertools import pairwise
from typing import Any

from myhdl import EnumItemType, concat, intbv, modbv
from myhdl.conversion._misc import _kind
from myhdl.conversion._toVerilog import _intRepr

from rtl_gen.hdl.errors import ORIGIN
from rtl_gen.hdl.layout import BESIDE
from rtl_gen.hdl.python_source import last_line, python_file

_PROCESSES = (_kind.SIMPLE_ALWAYS_COMB, _kind.ALWAYS_COMB, _kind.ALWAYS_DECO, _kind.ALWAYS_SEQ)


def annotate(tree: Any) -> None:
    """`tree` is one that MyHDL has analysed, and is about to write."""
    if getattr(tree, "kind", None) not in _PROCESSES:
        return
    function = tree.body[0]
    namer = _Namer(tree.symdict, set(tree.vardict))
    for statement in function.body:
        namer.visit(statement)
    _Commenter(tree).add_to(function)


class _Spelled(EnumItemType):  # type: ignore[misc]
    """MyHDL lets a member of an enumeration say how it is written."""

    def __init__(self, text: str) -> None:
        self._text = text

    def _toVerilog(self) -> str:
        return self._text


class _Namer(ast.NodeTransformer):
    """Bit positions stay numbers, and so does whatever MyHDL evaluates while it writes."""

    def __init__(self, symbols: dict[str, Any], variables: set[str]) -> None:
        self._symbols, self._variables = symbols, variables

    def visit_Name(self, node: ast.Name) -> ast.AST:
        value = self._value(node)
        return node if value is None else self._marked(node, _intRepr(value), node.id)

    def visit_Subscript(self, node: Any) -> ast.AST:
        call: Any = node.value
        is_cast = isinstance(call, ast.Call) and self._called(call) in (intbv, modbv)
        if not (is_cast and call.args and isinstance(node.slice, ast.Slice)):
            return node
        if (value := self._value(call.args[0])) is None:
            return node
        bits = eval(compile(ast.Expression(node), "", "eval"), self._symbols)  # as MyHDL does
        literal = f"{len(bits)}'h{value:x}"
        return self._marked(node, literal, call.args[0].id) if bits == value else node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        return self.generic_visit(node) if self._called(node) in (concat, bool) else node

    def visit_If(self, node: Any) -> ast.AST:
        for test, _ in node.tests if getattr(node, "isCase", False) else ():
            label, (subject, value) = test.comparators[0], test.case
            if self._value(label) is not None:
                test.case = subject, _Spelled(f"{_intRepr(value, 'hex')}@{label.id}")
        return self.generic_visit(node)

    def visit_match_case(self, node: ast.match_case) -> ast.AST:
        node.body = list(map(self.visit, node.body))
        return node

    def _called(self, call: ast.Call) -> Any:
        return getattr(call.func, "obj", None) if isinstance(call.func, ast.Name) else None

    def _value(self, node: ast.AST) -> int | None:
        if not isinstance(node, ast.Name) or node.id in self._variables or not node.id.isascii():
            return None
        value = self._symbols.get(node.id)
        return value if type(value) is int and value >= 0 else None

    def _marked(self, node: ast.expr, literal: str, name: str) -> ast.Name:
        marked: Any = ast.copy_location(ast.Name(f"{literal}@{name}", ast.Load()), node)
        marked.signed, marked.obj = False, getattr(node, "obj", None)
        self._symbols[marked.id] = _Spelled(marked.id)
        return marked


class _Commenter:
    """MyHDL writes a string that stands alone as a comment."""

    def __init__(self, tree: Any) -> None:
        self._file, self._offset = python_file(tree.sourcefile or ""), tree.lineoffset
        self._next_line = 0

    def add_to(self, function: Any) -> None:
        if not self._file.lines:
            return
        first = self._offset + min(part.lineno for part in (function, *function.decorator_list))
        self._next_line = self._offset + function.lineno + 1
        heading = self._file.above(first), self._file.between(first, self._next_line - 1)
        function.doc = "\n".join(filter(None, (*heading, function.doc))) or None
        self._add(function.body)

    def _add(self, body: list[Any]) -> None:
        commented = []
        for statement in body:
            start = self._offset + statement.lineno
            head = getattr(statement, "test", getattr(statement, "iter", statement))
            end = self._offset + last_line(getattr(statement, "subject", head))
            commented.append(self._origin(statement))
            if above := self._file.between(self._next_line, start - 1):
                commented.append(ast.Expr(ast.Constant(above)))
            if beside := self._file.between(max(start, self._next_line), end):
                commented.append(ast.Expr(ast.Constant(BESIDE + beside)))
            commented.append(statement)
            self._next_line = end + 1
            for inner in _bodies(statement):
                self._add(inner)
            for (_, before), (test, _) in pairwise(getattr(statement, "tests", ())):
                before.append(self._origin(test))  # of the `elif` that follows
        body[:] = commented

    def _origin(self, node: Any) -> ast.stmt:
        return ast.Expr(ast.Constant(f"{ORIGIN}{self._offset + node.lineno}"))


def _bodies(statement: Any) -> list[list[ast.stmt]]:
    if isinstance(statement, ast.If):
        tests = getattr(statement, "tests", ())
        return [*(body for _, body in tests), getattr(statement, "else_", [])]
    if isinstance(statement, ast.Match):
        return [case.body for case in statement.cases]
    return [getattr(statement, "body", [])]
