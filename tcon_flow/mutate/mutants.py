"""Every possible mutant of a module."""

from bisect import bisect
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from tb.verilog_reader.text import on_one_line, statements
from tcon_flow.files.cache import digest
from tcon_flow.mutate.comparison_edits import dropped_bits
from tcon_flow.mutate.edits import Edit, Place
from tcon_flow.mutate.expression_edits import logic_edits, wrong_signals
from tcon_flow.mutate.register_edits import dropped_statements, narrow_registers
from tcon_flow.mutate.syntax import Source

KINDS = (
    *("operator", "constant", "table", "condition", "copy", "wiring"),
    *("signal", "dropped", "narrow", "comparison"),
)


@dataclass(frozen=True)
class Mutant:
    name: str  # independent of comments, line wrapping and the names of constants
    module: str
    kind: str
    places: tuple[Place, ...]
    line: int
    was: str  # the whole statement
    becomes: str

    @property
    def order(self) -> tuple[str, int, str]:
        return self.module, self.line, self.name


def mutants_in(path: Path) -> list[Mutant]:
    source = Source(path)
    mutants = _by_name(source, logic_edits(source))
    others = [*wrong_signals(source), *dropped_statements(source), *narrow_registers(source)]
    others += dropped_bits(source)
    for name, mutant in _by_name(source, others).items():
        mutants.setdefault(name, mutant)  # on a hash collision, the name keeps its meaning
    return list(mutants.values())


def _by_name(source: Source, edits: Iterable[Edit]) -> dict[str, Mutant]:
    text, spans = source.text, list(statements(source.text))
    plain, seen, twins = [], Counter[str](), []
    for span in spans:
        plain.append(source.plain(text[slice(*span)], span).strip())
        twins.append(seen[plain[-1]])
        seen[plain[-1]] += 1
    mutants = {}
    for edit in edits:
        start, end = edit.span
        index = bisect(spans, start, key=lambda span: span[0]) - 1
        low, high = spans[index]
        changed = text[low:start] + edit.new + text[end:high]
        after = source.plain(changed, spans[index]).strip()
        tag = digest([source.path.stem, plain[index], after, str(twins[index])])[:6]
        mutant = Mutant(
            f"{source.path.stem.removeprefix('tcon_')}-{tag}",
            source.path.stem,
            edit.kind,
            edit.places,
            text.count("\n", 0, start) + 1,
            on_one_line(text[low:high]).strip(),
            on_one_line(changed).strip(),
        )
        mutants[mutant.name] = mutant
    return mutants
