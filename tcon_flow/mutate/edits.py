"""A mutation as a report shows it, and as it is written into the Verilog."""

from dataclasses import dataclass
from typing import Any

from tcon_flow.mutate.syntax import Source, Span, span_of


@dataclass(frozen=True)
class Place:
    """A whole expression or statement, which a run-time switch replaces with its mutated form."""

    span: Span
    role: str  # value, condition, statement, or reset for a statement that a reset runs
    mutated: str = ""  # empty where the statement is left out


@dataclass(frozen=True)
class Edit:
    """Reports show the text at `span` replaced by `new`. The simulator switches `places`."""

    kind: str
    span: Span
    new: str
    places: tuple[Place, ...]


def edit_within(source: Source, whole: Any, kind: str, span: Span, new: str) -> Edit:
    """An edit of a part of the expression `whole`."""
    low, high = span_of(whole)
    role = "condition" if whole.kind.name == "ConditionalPredicate" else "value"
    mutated = source.text[low : span[0]] + new + source.text[span[1] : high]
    return Edit(kind, span, new, (Place((low, high), role, mutated),))
