"""Reads and writes the expressions in MyHDL's Verilog, which brackets every operation."""

import re
from operator import add, floordiv, lshift, mul, sub
from typing import NamedTuple

_TOKEN = re.compile(r"(?:\d*'[bdh][0-9a-f]+|[\w$]+)(?:@\w+)?|>>>|<<|>>|[<>=!]=|&&|\|\||\S")
_BINARY = {"+", "-", "*", "/", "<<", ">>", ">>>", "&", "|", "^", "&&", "||"}
COMPARISONS = {"==", "!=", "<", "<=", ">", ">="}
_FOLDED = {"+": add, "-": sub, "*": mul, "/": floordiv, "<<": lshift}
VARIABLE_SLICE = "a slice's bounds must be constants; loop outside the process, and use `part`"


class Node(NamedTuple):
    """`kind` is an operator, `number`, `name`, `select`, `concat`, `$signed` or `?`."""

    kind: str
    operands: tuple["Node", ...] = ()
    text: str = ""
    mark: str = ""  # `@name`, after a number that has one

    @property
    def value(self) -> int:
        base, digits = re.fullmatch(r"(?:\d*'([bdh]))?(\w+)", self.text).groups()  # type: ignore[union-attr]
        return int(digits, {"b": 2, "h": 16}.get(base, 10))


def parse(text: str) -> Node:
    text = re.sub(r"\[(\d+)\+:(\d+)\]", r"[(\1 + \2) - 1:\1]", text)
    if "+:" in text:
        raise ValueError(VARIABLE_SLICE)
    tokens = _TOKEN.findall(text)[::-1]
    node = _expression(tokens)
    if tokens:
        raise ValueError(f"cannot read the expression {text}")
    return node


def spell(node: Node, bracketed: bool = False) -> str:
    parts = [spell(operand, node.kind not in ("select", "concat")) for operand in node.operands]
    if node.kind in ("name", "number"):
        return node.text + node.mark
    if node.kind in ("&", "|", "^") and node.operands[0].kind == node.kind:
        parts[0] = spell(node.operands[0])
    if node.kind == "select":
        return f"{node.text}[{':'.join(parts)}]"
    if node.kind == "concat":
        return f"{{{node.text}{{{parts[0]}}}}}" if node.text else f"{{{', '.join(parts)}}}"
    if node.kind == "$signed":
        return f"$signed({spell(node.operands[0])})"
    if len(parts) == 1:
        is_nested = len(node.operands[0].operands) == 1 and node.operands[0].kind in "!~-"
        return f"{node.kind}({parts[0]})" if is_nested else node.kind + parts[0]
    text = "{} ? {} : {}".format(*parts) if node.kind == "?" else f" {node.kind} ".join(parts)
    return f"({text})" if bracketed else text


def _expression(tokens: list[str]) -> Node:
    operands = [_operand(tokens)]
    kind = tokens[-1] if tokens else ""
    if kind == "?":
        tokens.pop()
        chosen = _expression(tokens)
        _expect(tokens, ":")
        return Node("?", (operands[0], chosen, _expression(tokens)))
    if kind not in _BINARY | COMPARISONS:
        return operands[0]
    while tokens and tokens[-1] == kind:
        tokens.pop()
        operands.append(_operand(tokens))
    if kind in _FOLDED and len(operands) == 2 and all(o.text.isdigit() for o in operands):
        folded = _FOLDED[kind](*(operand.value for operand in operands))
        if folded >= 0:
            return Node("number", text=str(folded))
    return Node(kind, tuple(operands))


def _operand(tokens: list[str]) -> Node:
    token = tokens.pop()
    if token in ("!", "~", "-"):
        return Node(token, (_operand(tokens),))
    if token == "(":
        return _list(tokens, "", ")")[0]
    if token == "{":
        return Node("concat", _list(tokens, ",", "}"))
    if token == "$signed":
        return Node(token, (_operand(tokens),))
    if token[0].isdigit() or token[0] == "'":
        literal, at, name = token.partition("@")
        return Node("number", text=literal, mark=at + name)
    if tokens and tokens[-1] == "[":
        tokens.pop()
        return Node("select", _list(tokens, ":", "]"), token)
    return Node("name", text=token)


def _list(tokens: list[str], separator: str, closer: str) -> tuple[Node, ...]:
    items = [_expression(tokens)]
    while tokens[-1] == separator:
        tokens.pop()
        items.append(_expression(tokens))
    _expect(tokens, closer)
    return tuple(items)


def _expect(tokens: list[str], wanted: str) -> None:
    if (found := tokens.pop()) != wanted:
        raise ValueError(f"expected {wanted} in an expression, not {found}")
