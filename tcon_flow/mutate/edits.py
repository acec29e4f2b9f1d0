"""A fault as a reader sees it, and as it is planted."""

from dataclasses import dataclass
from typing import Any

from tcon_flow.mutate.syntax import Source, Span, span_of


@dataclass(frozen=True)
class Place:
    """A whole expression or statement, which a switch can swap for its faulty form."""

    span: Span
    role: str  # value, condition, statement, or reset for a statement that a reset runs
    faulty: str = ""  # empty where the statement is left out


@dataclass(frozen=True)
class Edit:
    """Reports show the text at `span` turned into `new`. Planting changes `places` to that end."""

    kind: str
    span: Span
    new: str
    places: tuple[Place, ...]


def edit_within(source: Source, whole: Any, kind: str, span: Span, new: str) -> Edit:
    """An edit of a part of the expression `whole`."""
    low, high = span_of(whole)
    role = "condition" if whole.kind.name == "ConditionalPredicate" else "value"
    faulty = source.text[low : span[0]] + new + source.text[span[1] : high]
    return Edit(kind, span, new, (Place((low, high), role, faulty),))
