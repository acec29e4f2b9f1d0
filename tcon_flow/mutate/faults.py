"""Every single fault that can be planted in a module's text."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tcon_flow.files.cache import digest
from tcon_flow.mutate.edits import Edit, Place
from tcon_flow.mutate.expression_edits import logic_edits, wrong_signals
from tcon_flow.mutate.register_edits import dropped_statements, narrow_registers
from tcon_flow.mutate.syntax import Source

KINDS = (
    *("operator", "constant", "table", "condition", "copy", "wiring"),
    *("signal", "dropped", "narrow"),
)


@dataclass(frozen=True)
class Fault:
    module: str
    kind: str
    places: tuple[Place, ...]
    line: int
    was: str  # the whole line
    becomes: str
    twin: int  # how many lines before it read the same

    @cached_property
    def name(self) -> str:
        """It stays the same while its own line does."""
        tag = digest([self.module, self.was, self.becomes, str(self.twin)])[:6]
        return f"{self.module.removeprefix('tcon_')}-{tag}"

    @property
    def order(self) -> tuple[str, int, str]:
        return self.module, self.line, self.name


def faults_in(path: Path) -> list[Fault]:
    source = Source(path)
    faults = _by_name(source, logic_edits(source))
    others = [*wrong_signals(source), *dropped_statements(source), *narrow_registers(source)]
    for name, fault in _by_name(source, others).items():
        faults.setdefault(name, fault)  # two names may clash, and a name must keep its meaning
    return list(faults.values())


def _by_name(source: Source, edits: Iterable[Edit]) -> dict[str, Fault]:
    text, seen, twins = source.text, Counter[str](), []
    lines = text.split("\n")
    for line in lines:
        twins.append(seen[line.strip()])
        seen[line.strip()] += 1
    faults = {}
    for edit in edits:
        start, end = edit.span
        index, column = text.count("\n", 0, start), start - text.rfind("\n", 0, start) - 1
        line = lines[index]
        new = re.sub(r"\s*\n\s*", " ", edit.new)
        becomes = (line[:column] + new + line[column + end - start :]).strip()
        fault = Fault(
            source.path.stem, edit.kind, edit.places, index + 1, line.strip(), becomes, twins[index]
        )
        faults[fault.name] = fault
    return faults
