"""A compiled devicetree: a .dtb or .dtbo, or /sys/firmware/fdt."""

import re
import struct

from tcon_spec.errors import InputError
from tcon_spec.readers.timings.dts import Node, Tree

BLOB_MAGIC = b"\xd0\x0d\xfe\xed"
_BEGIN, _END, _PROPERTY, _NOP, _FINISH = 1, 2, 3, 4, 9
_LONGEST_VALUE = 1024  # no property that is read comes near it


def tree_from_blob(data: bytes) -> Tree:
    tree = Tree()
    try:
        _read_structure(data, tree)
    except (struct.error, ValueError, IndexError):
        raise InputError("the devicetree blob is damaged or cut short") from None
    tree.take_symbols()
    return tree


def _read_structure(data: bytes, tree: Tree) -> None:
    length, at, names_at = struct.unpack_from(">3I", data, 4)
    if length > len(data):
        raise ValueError
    stack: list[Node] = []
    while (token := struct.unpack_from(">I", data, at)[0]) != _FINISH:
        at += 4
        if token == _BEGIN:
            name = _string(data, at)
            stack.append(tree.child(stack[-1], name) if stack else tree.root)
            at += len(name) + 1
        elif token == _END:
            stack.pop()
        elif token == _PROPERTY:
            size, name_at = struct.unpack_from(">2I", data, at)
            value = data[at + 8 : at + 8 + min(size, _LONGEST_VALUE)]
            stack[-1].properties[_string(data, names_at + name_at)] = _spelled(value)
            at += 8 + size
        elif token != _NOP:
            raise ValueError
        at += -at % 4


def _string(data: bytes, at: int) -> str:
    return data[at : data.index(0, at, at + 256)].decode("latin-1")


def _spelled(value: bytes) -> str:
    """The value in source syntax. A blob has no types, so printable bytes count as text."""
    if re.fullmatch(rb"(?:[ -~]+\0)+", value):
        return ", ".join(f'"{part.decode()}"' for part in value[:-1].split(b"\0"))
    cells = (str(int.from_bytes(value[at : at + 4])) for at in range(0, len(value), 4))
    return f"<{' '.join(cells)}>" if value else ""
