"""Draws the faults of one run."""

from collections import Counter
from collections.abc import Sequence

from tcon_flow.files.cache import digest
from tcon_flow.mutate.faults import Fault

# Else the words of one ROM, or the wires of the largest module that holds no logic, would be most
# of their kind.
_MOST_IN_A_MODULE = {"table": 16, "wiring": 16}


def draw(faults: Sequence[Fault], count: int, seed: int) -> list[Fault]:
    """One fault from each module. Then the kind that has the fewest gets the next, while it lasts.

    Each fault's place in the draw is a hash of the seed and its name, so an edit to the hardware
    changes few faults but those on the edited lines.
    """
    firsts: dict[str, Fault] = {}
    others, seen = [], Counter[tuple[str, str]]()
    for fault in _shuffled(faults, f"module {seed}"):
        seen[fault.module, fault.kind] += 1
        is_spare = seen[fault.module, fault.kind] > _MOST_IN_A_MODULE.get(fault.kind, len(faults))
        if firsts.setdefault(fault.module, fault) is not fault and not is_spare:
            others.append(fault)
    drawn, turns = Counter(fault.kind for fault in firsts.values()), {}
    others = _shuffled(others, f"all {seed}")
    for fault in others:
        drawn[fault.kind] += 1
        turns[fault.name] = drawn[fault.kind]
    others.sort(key=lambda fault: turns[fault.name])
    chosen = _shuffled(list(firsts.values()), f"all {seed}") + others
    return sorted(chosen[:count], key=lambda fault: fault.order)


def _shuffled(faults: Sequence[Fault], salt: str) -> list[Fault]:
    return sorted(faults, key=lambda fault: digest([salt, fault.name]))
