"""Mutations of registers: a dropped assignment, or a missing top bit."""

import re
from collections.abc import Iterator
from typing import Any

from tcon_flow.mutate.edits import Edit, Place
from tcon_flow.mutate.syntax import (
    CLOCKED_ASSIGNMENT,
    Signal,
    Source,
    is_rom_word,
    nodes_of,
    span_of,
)


def dropped_statements(source: Source) -> Iterator[Edit]:
    """Only clocked assignments, since any other would leave a latch or an open wire.

    The words of a ROM have their own kind of mutant, and would outnumber all the rest.
    """
    words = {
        span_of(item.clause.expr)
        for item in nodes_of(source.root, "StandardCaseItem")
        if is_rom_word(item)
    }
    for assignment in nodes_of(source.root, CLOCKED_ASSIGNMENT):
        if (span := span_of(assignment)) not in words:
            place = Place(span, "reset" if span in source.resets else "statement")
            yield Edit("dropped", span, "", (place,))


def narrow_registers(source: Source) -> Iterator[Edit]:
    """Each assignment loses the top bit; in a signed register, the next becomes the sign."""
    for name, assignments in source.registers.items():
        signal = source.signals.get(name)
        if signal is None or signal.top_bit is None or signal.width < 2:
            continue
        widths = [_bits_up_to_top(source.text_of(each.left), signal) for each in assignments]
        if None not in widths and any(widths):
            places = tuple(
                _narrowed(source, each.right, width, signal.is_signed)
                for each, width in zip(assignments, widths, strict=True)
                if width
            )
            yield Edit("narrow", signal.top_bit, str(signal.width - 2), places)


def _bits_up_to_top(target: str, signal: Signal) -> int | None:
    """How many bits an assignment writes, or 0 if the top one is not among them; None if unsure."""
    if target.count("[") == signal.is_memory:
        return signal.width
    part = re.fullmatch(r"\w+\[(\d+)(?::(\d+))?\]", target)
    if part is None or signal.is_signed:
        return None
    high, low = int(part[1]), int(part[2] or part[1])
    return (high - low + 1) * (high == signal.width - 1)


def _narrowed(source: Source, value: Any, width: int, is_signed: bool) -> Place:
    # The literals are signed, so that they leave the value's own sign as it is.
    mutated = f"({source.text_of(value)}) & {width}'sh{(1 << width - 1) - 1:x}"
    if is_signed:
        sign = f"{width}'sh{1 << width - 2:x}"
        mutated = f"(({mutated}) ^ {sign}) - {sign}"
    return Place(span_of(value), "value", mutated)
