"""Writes out the widening that Verilog does in silence, so that lint needs no width waiver.

Nothing is ever narrowed here: a truncation stays as it is, for lint to find.
"""

import re
from collections.abc import Callable

from rtl_gen.hdl.errors import StatementError
from rtl_gen.hdl.expressions import COMPARISONS, VARIABLE_SLICE, Node, parse, spell

_DECLARATION = re.compile(
    r"^ *(?:input|output|reg|wire|localparam) (signed )?(?:\[(\d+):0\] )?(\w+)( \[)?", re.MULTILINE
)
_ASSIGNMENT = re.compile(r"^(assign | +(?:\w+: )?)(\w+(?:\[.*?\])?) (<?=) (.*);$", re.MULTILINE)
_CONDITION = re.compile(r"^( +(?:else )?if )\((.*)\) begin$", re.MULTILINE)
_CASE = re.compile(r"^( +)case \((\w+)\)$(?s:.*?)^\1endcase$", re.MULTILINE)
# The low bits of these results depend only on the low bits of their operands.
_MODULAR = {"+", "-", "&", "|", "^", "~", "<<", "?"}
_UNTOUCHED = {"*", "/", ">>", ">>>"}
_ZERO, _NOUGHT = Node("number", text="1'b0"), Node("number", text="0")
_Rewrite = Callable[[re.Match[str]], str]


def make_widths_explicit(body: str) -> str:
    """`body` is a module's declarations and processes, as MyHDL writes them."""
    scope = _Scope(body)

    @_naming_its_statement
    def assignment(found: re.Match[str]) -> str:
        target = parse(found[2])
        value = scope.assigned(parse(found[4]), scope.width(target))
        return f"{found[1]}{spell(target)} {found[3]} {spell(value)};"

    @_naming_its_statement
    def condition(found: re.Match[str]) -> str:
        return f"{found[1]}({spell(scope.alone(parse(found[2])))}) begin"

    def case(found: re.Match[str]) -> str:
        head, _, items = found[0].partition("\n")
        return f"{head}\n" + re.sub(
            rf"(?m)^({found[1]}    )('h[\w@]+):",
            lambda item: f"{item[1]}{spell(scope.label(parse(item[2]), found[2]))}:",
            _CASE.sub(case, items),
        )

    return _CASE.sub(case, _CONDITION.sub(condition, _ASSIGNMENT.sub(assignment, body)))


def _naming_its_statement(rewrite: _Rewrite) -> _Rewrite:
    def guarded(found: re.Match[str]) -> str:
        try:
            return rewrite(found)
        except ValueError as error:
            raise StatementError(str(error), found.string, found.start()) from error
        except (LookupError, AttributeError) as error:
            cause = f"cannot work out the widths in its Verilog, `{found[0].strip()}`"
            raise StatementError(cause, found.string, found.start()) from error

    return guarded


class _Scope:
    def __init__(self, body: str) -> None:
        found = _DECLARATION.findall(body)
        self._widths = {name: int(top or 0) + 1 for _, top, name, _ in found}
        self._signed = {name for signed, _, name, _ in found if signed}
        self._memories = {name for _, _, name, is_memory in found if is_memory}

    def width(self, leaf: Node) -> int:
        if leaf.kind == "number":
            size = leaf.text.partition("'")[0] if "'" in leaf.text else ""
            return int(size) if size else max(1, leaf.value.bit_length())
        if leaf.kind == "name" or leaf.text in self._memories:
            return self._widths[leaf.text]
        if leaf.kind == "select":
            if leaf.operands[1:] and any(bound.kind != "number" for bound in leaf.operands):
                raise ValueError(VARIABLE_SLICE)
            return leaf.operands[0].value - leaf.operands[1].value + 1 if leaf.operands[1:] else 1
        if leaf.kind in ("concat", "$signed"):
            return sum(map(self.width, leaf.operands))
        if leaf.kind in _MODULAR | _UNTOUCHED:
            return max(map(self.width, _in_context(leaf)))
        return 1

    def assigned(self, node: Node, width: int) -> Node:
        leaves = _leaves(node)
        if any(leaf.kind in _UNTOUCHED for leaf in leaves):
            return self._with_plain_shifts(node)
        is_signed = all(map(self._is_signed, leaves))
        for leaf in map(_plain, leaves):
            is_short = leaf.kind != "number" and self.width(leaf) < width
            if is_short and self._is_signed(leaf) and not is_signed:
                raise ValueError(f"{spell(leaf)} loses its sign in {spell(node)}")
        return self._widened(node, width)

    def label(self, number: Node, subject: str) -> Node:
        width = self._widths.get(subject, 0)
        if not width or subject in self._signed or number.value >> width:
            return number
        return _sized(number._replace(text=str(number.value)), width)

    def alone(self, node: Node) -> Node:
        """An expression that takes no width from around it."""
        if node.kind in ("!", "&&", "||", "concat"):
            return node._replace(operands=tuple(map(self.alone, node.operands)))
        if node.kind not in COMPARISONS:
            return node
        sides = [_plain(side) for side in node.operands]
        if any(
            side.kind in _MODULAR | _UNTOUCHED or (side.kind != "number" and self._is_signed(side))
            for side in sides
        ):
            return node
        width = max(map(self.width, sides))
        if node.kind == "!=" and width == 1 and sides[0].kind != "number" and sides[1] == _NOUGHT:
            return self.alone(sides[0])  # what MyHDL makes of `bool`
        return node._replace(operands=tuple(self._widened(side, width) for side in sides))

    def _with_plain_shifts(self, node: Node) -> Node:
        """MyHDL writes every right shift as an arithmetic one."""
        is_plain = node.kind == ">>>" and not all(map(self._is_signed, _leaves(node.operands[0])))
        operands = tuple(map(self._with_plain_shifts, node.operands))
        return node._replace(kind=">>" if is_plain else node.kind, operands=operands)

    def _is_signed(self, leaf: Node) -> bool:
        if leaf.kind == "name":
            return leaf.text in self._signed
        if leaf.kind in _UNTOUCHED:
            return all(self._is_signed(inner) for o in _in_context(leaf) for inner in _leaves(o))
        return leaf.kind == "$signed" or (leaf.kind == "number" and leaf.text.isdigit())

    def _widened(self, node: Node, width: int) -> Node:
        if node.kind in _MODULAR:
            inside = _in_context(node)
            operands = (
                self._widened(operand, width)
                if any(operand is member for member in inside)
                else self.alone(operand)
                for operand in node.operands
            )
            return node._replace(operands=tuple(operands))
        if node.kind == "number":
            return _sized(node, width)
        leaf = self.alone(_plain(node))
        missing = width - self.width(leaf)
        if missing <= 0:
            return leaf
        if not self._is_signed(leaf):
            rest = leaf.operands if leaf.kind == "concat" else (leaf,)
            return Node("concat", (Node("number", text=f"{missing}'d0"), *rest))
        bits = leaf.operands[0] if leaf.kind == "$signed" else leaf
        top = bits.operands[0].value if bits.kind == "select" else self._widths[bits.text] - 1
        sign = Node("select", (Node("number", text=str(top)),), bits.text)
        return Node(
            "concat", (Node("concat", (sign,), str(missing)) if missing > 1 else sign, bits)
        )


def _in_context(node: Node) -> tuple[Node, ...]:
    """The operands that take the operation's width: not a condition, and not a shift's distance."""
    if node.kind == "?":
        return node.operands[1:]
    return node.operands[:1] if node.kind in ("<<", ">>", ">>>") else node.operands


def _leaves(node: Node) -> list[Node]:
    if node.kind not in _MODULAR:
        return [node]
    return [leaf for operand in _in_context(node) for leaf in _leaves(operand)]


def _plain(leaf: Node) -> Node:
    """`x`, for MyHDL's `$signed({1'b0, x})`."""
    if leaf.kind == "$signed" and leaf.operands[0].kind == "concat":
        first, *rest = leaf.operands[0].operands
        if first == _ZERO and len(rest) == 1 and rest[0].kind not in _MODULAR | _UNTOUCHED:
            return rest[0]
    return leaf


def _sized(number: Node, width: int) -> Node:
    if number.value >> width or "'b" in number.text:
        return number
    if width == 1:
        return number._replace(text=f"1'b{number.value}")
    digits = f"h{number.value:x}" if "'h" in number.text else f"d{number.value}"
    return number._replace(text=f"{width}'{digits}")
